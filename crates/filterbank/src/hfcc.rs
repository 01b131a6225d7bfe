use cepstra_core::{Result, check};
use serde::{Deserialize, Serialize};

use crate::scale::{AUDITORY_ERB, spread};
use crate::triangle::hz_triangles;
use crate::{Bins, Filterbank, Normalise, Scale, SpectralBank, Vtln};

/// Skowronski and Harris's human-factor bank: Hz triangles spaced in mel, each two ERBs wide.
///
/// With e = ERB(centre), low = √(e² + (700 + centre)²) − e − 700 and high = low + 2e. The end
/// filters just touch the range. Those that reach above Nyquist are dropped.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct HfccBank {
    /// The number of filters.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 262_144)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "filters")))]
    pub count: usize,
    /// The lowest edge in Hz.
    #[cfg_attr(feature = "schema", schemars(range(min = 0)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-range" = "0 to below `high_hz`")))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub low_hz: f64,
    /// The highest edge in Hz.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 1_000_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub high_hz: f64,
    /// E, a factor on every filter's equivalent rectangular bandwidth (ERB).
    #[cfg_attr(feature = "schema", schemars(range(min = 0.001, max = 100)))]
    pub erb_factor: f64,
    /// (a, b, c) in ERB(f) = E·(a·f² + b·f + c).
    #[cfg_attr(feature = "schema", schemars(inner(range(min = 0, max = 10_000))))]
    pub erb: [f64; 3],
    /// How each filter is scaled.
    pub normalise: Normalise,
    /// Whether a filter may cover no bin.
    pub allow_empty: bool,
}

const CORNER: f64 = 700.0;

impl Default for HfccBank {
    fn default() -> Self {
        Self {
            count: 23,
            low_hz: 125.0,
            high_hz: 6844.0,
            erb_factor: 1.0,
            erb: AUDITORY_ERB,
            normalise: Normalise::None,
            allow_empty: false,
        }
    }
}

impl HfccBank {
    /// Each filter's low edge, centre and high edge in Hz.
    pub fn triangles(&self) -> Result<Vec<[f64; 3]>> {
        check::values_per_frame("count", self.count)?;
        check::number("high_hz", self.high_hz, 1.0..=1e6)?;
        check::number("low_hz", self.low_hz, 0.0..=self.high_hz)?;
        check::number("erb_factor", self.erb_factor, 1e-3..=100.0)?;
        self.erb.iter().try_for_each(|&term| check::number("erb", term, 0.0..=1e4))?;
        let [a, b, c] = self.erb.map(|term| term * self.erb_factor);

        let centre_touching = |edge: f64, side: f64| {
            let k = CORNER + edge;
            let (a, b) = (a - side / (2.0 * k), b - side * CORNER / k);
            let c = c + side * edge / 2.0 * (1.0 + CORNER / k);
            -b / (2.0 * a) + (b * b - 4.0 * a * c).sqrt() / (2.0 * a).abs()
        };
        let (first, last) =
            (centre_touching(self.low_hz, 1.0), centre_touching(self.high_hz, -1.0));
        let fits = self.low_hz <= first && first <= last && last <= self.high_hz;
        check::require(fits, "erb_factor", self.erb_factor, || {
            format!("filters this wide do not fit between {} and {} Hz", self.low_hz, self.high_hz)
        })?;

        let [first, last] = [first, last].map(|hz| Scale::Mel.position(hz));
        let triangle = |i| {
            let centre = Scale::Mel.hz(spread(first, last, i, self.count));
            let erb = (a * centre + b) * centre + c;
            let low = erb.hypot(CORNER + centre) - erb - CORNER;
            [low, centre, low + 2.0 * erb]
        };
        Ok((0..self.count).map(triangle).collect())
    }
}

impl SpectralBank for HfccBank {
    fn design(&self, bins: &Bins, vtln: &Vtln) -> Result<Filterbank> {
        hz_triangles(&self.triangles()?, bins, vtln, self.normalise, self.allow_empty)
    }
}
