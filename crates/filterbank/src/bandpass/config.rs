use serde::{Deserialize, Serialize};

use crate::Scale;

/// A bank of gammatone, Gabor or gammachirp filters, each with gain 1 at its centre.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BandPassBank {
    /// The filters' shape.
    pub shape: FilterShape,
    /// The number of filters. Their centres divide the range evenly on the scale, without its ends.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 4096)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "filters")))]
    pub count: usize,
    /// The bottom of the range in Hz.
    #[cfg_attr(feature = "schema", schemars(range(min = 0)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-range" = "0 to below `high_hz`")))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub low_hz: f64,
    /// The top of the range in Hz. Zero or less counts down from Nyquist.
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = "above minus Nyquist, up to Nyquist"))
    )]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub high_hz: f64,
    /// The scale on which the centres are evenly spaced.
    pub scale: Scale,
    /// The rule for the filters' equivalent rectangular bandwidths.
    pub bandwidth: Bandwidth,
    /// ERB₁, the first filter's bandwidth in Hz, if the rule is [`Bandwidth::Proportional`].
    #[cfg_attr(feature = "schema", schemars(range(min = 0.001, max = 1_000_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub first_erb_hz: f64,
    /// The gamma envelope decays as exp(−2π·`decay`·ERB·t).
    #[cfg_attr(feature = "schema", schemars(range(min = 0.25, max = 4)))]
    pub decay: f64,
    /// Gabor and gammachirp responses end where the envelope falls below this share of its peak.
    #[cfg_attr(feature = "schema", schemars(range(min = 1e-16, max = 0.1)))]
    pub cutoff: f64,
}

/// The impulse response of a filter with centre f.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum FilterShape {
    /// t³·exp(−2π·1.019·ERB·t)·cos(2πft), for t ≥ 0.
    Gammatone,
    /// exp(−2π·(ERB·t)²)·cos(2πft), centred on t = 0.
    Gabor,
    /// The gammatone with c·ln t added to its phase, written `{ gammachirp = c }`.
    Gammachirp(#[cfg_attr(feature = "schema", schemars(range(min = -10, max = 10)))] f64),
}

/// A rule for the ERB of filter j.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Bandwidth {
    /// ERB₁·(700 + fⱼ)/(700 + f₁), which keeps the overlap constant on the mel scale.
    Proportional,
    /// (fⱼ₊₁ − fⱼ₋₁)/(2·(1 − p)), written `{ overlap = p }`.
    Overlap(#[cfg_attr(feature = "schema", schemars(range(min = 0, max = 0.99)))] f64),
    /// Moore and Glasberg's auditory ERB times a factor, written `{ auditory = factor }`.
    Auditory(#[cfg_attr(feature = "schema", schemars(range(min = 0.01, max = 100)))] f64),
}
