use cepstra_core::{Result, check};
use serde::{Deserialize, Serialize};

use crate::bank::Assembly;
use crate::{Bins, Filterbank, Normalise, SpectralBank, Vtln, triangle};

/// Half-overlapping triangles evenly spaced over the bins, whatever frequencies those stand for.
///
/// On a warped envelope this is a uniform bank on the warped axis.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct UniformBank {
    /// The number of filters.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 262_144)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "filters")))]
    pub count: usize,
    /// How each filter is scaled.
    pub normalise: Normalise,
    /// Whether a filter may cover no bin.
    pub allow_empty: bool,
}

impl Default for UniformBank {
    fn default() -> Self {
        Self { count: 30, normalise: Normalise::Sum, allow_empty: false }
    }
}

impl SpectralBank for UniformBank {
    fn design(&self, bins: &Bins, vtln: &Vtln) -> Result<Filterbank> {
        check::values_per_frame("count", self.count)?;
        let warp = vtln.over(0.0, bins.nyquist, bins.nyquist)?;
        let last = bins.hz.len() - 1;
        let hz_at = |index: f64| {
            let below = (index as usize).min(last);
            bins.hz[below]
                + (index - below as f64) * (bins.hz[last.min(below + 1)] - bins.hz[below])
        };
        let index_at = |hz: f64| match bins.hz.partition_point(|&bin| bin <= hz) {
            0 => 0.0,
            above if above > last => last as f64,
            above => above as f64 - (bins.hz[above] - hz) / (bins.hz[above] - bins.hz[above - 1]),
        };
        let indices: Vec<f64> = (0..=last).map(|index| index as f64).collect();
        let mut assembly = Assembly::new(bins, self.normalise, self.allow_empty);
        for i in 0..self.count {
            let corners = [i, i + 1, i + 2]
                .map(|edge| warp.apply(hz_at((edge * last) as f64 / (self.count + 1) as f64)));
            assembly.add(corners, triangle::sample(&indices, corners.map(index_at)))?;
        }
        Ok(assembly.finish())
    }
}
