use serde::{Deserialize, Serialize};

use crate::{Auto, Length};

/// What happens to the whole signal before it is cut into frames, in the order given here.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SignalConfig {
    /// The only sample rate allowed, for a model trained at one rate. Auto allows any.
    #[cfg_attr(feature = "schema", schemars(range(min = 100, max = 768_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub sample_rate: Auto<u32>,
    /// The highest sample rate allowed. Auto allows any.
    #[cfg_attr(feature = "schema", schemars(range(min = 100, max = 768_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub highest_rate: Auto<u32>,
    /// Cuts the signal, or pads it with zeros, to this length. Auto leaves it as it is.
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = format!("1 to {} samples", crate::limits::DURATION)))
    )]
    pub duration: Auto<Length>,
    /// What happens to the samples beyond `duration`.
    pub overflow: Overflow,
    /// Pads the signal with zeros to a multiple of this length, and not to `duration`.
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = format!("1 to {} samples", crate::limits::DURATION)))
    )]
    pub pad_to_multiple: Auto<Length>,
    /// Whether the frames that the padding adds come out as zeros, as in Gemma 4.
    pub mask_padding: bool,
    /// A factor on the samples, which come in [−1, 1). 32768 gives the 16-bit values that toolkits expect.
    #[cfg_attr(feature = "schema", schemars(range(min = 1e-10, max = 1e10)))]
    pub scale: f64,
    /// The standard deviation of Gaussian noise added to the scaled samples.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1e10)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "scaled sample values")))]
    pub dither: f64,
    /// The seed of the dither, which starts again for each signal.
    #[cfg_attr(feature = "schema", schemars(range(max = u32::MAX)))]
    pub seed: u32,
    /// The pre-emphasis coefficient a in `y[n] = x[n] − a·x[n−1]`, with `x[−1] = 0`. 0 turns it off.
    #[cfg_attr(feature = "schema", schemars(range(min = -1, max = 1)))]
    pub pre_emphasis: f64,
}

impl Default for SignalConfig {
    fn default() -> Self {
        Self {
            sample_rate: Auto::Auto,
            highest_rate: Auto::Auto,
            duration: Auto::Auto,
            overflow: Overflow::Cut,
            pad_to_multiple: Auto::Auto,
            mask_padding: false,
            scale: 1.0,
            dither: 0.0,
            seed: 0,
            pre_emphasis: 0.95,
        }
    }
}

/// What happens to the samples beyond a fixed duration.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Overflow {
    /// They are left out.
    #[default]
    Cut,
    /// They stay, so the duration is only a least length.
    Keep,
    /// They fill further windows of that duration. Each window is analysed as a clip of its own,
    /// and their frames follow one another.
    Windows,
}
