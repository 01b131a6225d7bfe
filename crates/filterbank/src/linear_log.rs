use cepstra_core::{Result, check};
use serde::{Deserialize, Serialize};

use crate::triangle::hz_triangles;
use crate::{Bins, Filterbank, Normalise, SpectralBank, Vtln};

/// Hz triangles on edges that rise first by a step, then by a ratio. The default is Slaney's 40.
///
/// Each filter spans three consecutive edges. Those that reach above Nyquist are dropped.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LinearLogBank {
    /// The number of filters, which is two less than the number of edges.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 262_144)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "filters")))]
    pub count: usize,
    /// The first edge in Hz.
    #[cfg_attr(feature = "schema", schemars(range(min = 0)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-range" = "0 to Nyquist")))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub low_hz: f64,
    /// How many times the step is added before the ratio takes over.
    #[cfg_attr(feature = "schema", schemars(extend("x-range" = "0 or more")))]
    pub linear_steps: usize,
    /// The step in Hz.
    #[cfg_attr(feature = "schema", schemars(range(min = 0.001, max = 1_000_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub step_hz: f64,
    /// The ratio of each later edge to the one before.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 100)))]
    pub ratio: f64,
    /// How each filter is scaled.
    pub normalise: Normalise,
    /// Whether a filter may cover no bin.
    pub allow_empty: bool,
}

impl Default for LinearLogBank {
    fn default() -> Self {
        Self {
            count: 40,
            low_hz: 400.0 / 3.0,
            linear_steps: 13,
            step_hz: 200.0 / 3.0,
            ratio: 1.071_170_3,
            normalise: Normalise::Area,
            allow_empty: false,
        }
    }
}

impl SpectralBank for LinearLogBank {
    fn design(&self, bins: &Bins, vtln: &Vtln) -> Result<Filterbank> {
        check::values_per_frame("count", self.count)?;
        check::number("low_hz", self.low_hz, 0.0..=bins.nyquist)?;
        check::number("step_hz", self.step_hz, 1e-3..=1e6)?;
        check::number("ratio", self.ratio, 1.0..=100.0)?;
        let edge = |i: usize| {
            let steps = i.min(self.linear_steps);
            (self.low_hz + self.step_hz * steps as f64) * self.ratio.powi((i - steps) as i32)
        };
        let triangles: Vec<_> = (0..self.count).map(|i| [i, i + 1, i + 2].map(edge)).collect();
        hz_triangles(&triangles, bins, vtln, self.normalise, self.allow_empty)
    }
}
