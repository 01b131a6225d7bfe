use cepstra_core::{Auto, Result, check};
use serde::{Deserialize, Serialize};

use crate::bank::Assembly;
use crate::{Bins, Filterbank, Normalise, Scale, SpectralBank, Vtln};

/// Hermansky's critical bands for PLP: a flat top and exponential skirts on the Bark scale.
///
/// The centres divide 0 Hz to Nyquist evenly in Bark, without the two ends.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BarkBank {
    /// The number of filters. Auto is about one per Bark: 19 at 16 kHz.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 262_144)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "filters")))]
    pub count: Auto<usize>,
    /// The width of the flat top, in Bark.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 100)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Bark")))]
    pub flat_top: f64,
    /// How far the filter reaches below and above its centre, in Bark.
    #[cfg_attr(feature = "schema", schemars(inner(range(min = 0, max = 100))))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Bark")))]
    pub reach: [f64; 2],
    /// The lower and upper skirts' slopes, in decades per Bark.
    #[cfg_attr(feature = "schema", schemars(inner(range(min = 0, max = 100))))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "decades per Bark")))]
    pub slopes: [f64; 2],
    /// How each filter is scaled.
    pub normalise: Normalise,
    /// Whether a filter may cover no bin.
    pub allow_empty: bool,
}

impl Default for BarkBank {
    fn default() -> Self {
        Self {
            count: Auto::Auto,
            flat_top: 1.0,
            reach: [2.5, 1.3],
            slopes: [1.0, 2.5],
            normalise: Normalise::None,
            allow_empty: false,
        }
    }
}

impl SpectralBank for BarkBank {
    fn design(&self, bins: &Bins, vtln: &Vtln) -> Result<Filterbank> {
        let top = Scale::Bark.position(bins.nyquist);
        let count = self.count.or_else(|| top.ceil() as usize - 1);
        check::values_per_frame("count", count)?;
        check::number("flat_top", self.flat_top, 0.0..=100.0)?;
        for side in 0..2 {
            check::number("reach", self.reach[side], 0.0..=100.0)?;
            check::number("slopes", self.slopes[side], 0.0..=100.0)?;
        }
        let warp = vtln.over(0.0, bins.nyquist, bins.nyquist)?;
        let positions: Vec<f64> = bins.hz.iter().map(|&hz| Scale::Bark.position(hz)).collect();
        let weight = |distance: f64| {
            let beyond_top = (distance.abs() - self.flat_top / 2.0).max(0.0);
            10_f64.powf(-self.slopes[usize::from(distance > 0.0)] * beyond_top)
        };

        let mut assembly = Assembly::new(bins, self.normalise, self.allow_empty);
        for i in 1..=count {
            let centre = Scale::Bark
                .position(warp.apply(Scale::Bark.hz(top * i as f64 / (count + 1) as f64)));
            let (low, high) = (centre - self.reach[0], centre + self.reach[1]);
            let start = positions.partition_point(|&z| z < low);
            let weights =
                positions[start..].iter().take_while(|&&z| z <= high).map(|z| weight(z - centre));
            assembly
                .add([low, centre, high].map(|z| Scale::Bark.hz(z)), (start, weights.collect()))?;
        }
        Ok(assembly.finish())
    }
}
