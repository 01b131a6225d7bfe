use cepstra_core::{Result, check};
use serde::{Deserialize, Serialize};

/// A frequency scale on which filters are spaced evenly.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scale {
    /// 1125·ln(1 + f/700). HTK's and Kaldi's mel differ by a factor, which moves no filter.
    #[default]
    Mel,
    /// 3f/200 up to 1 kHz, then 15 + 27·ln(f/1000)/ln 6.4: librosa's default.
    SlaneyMel,
    /// 6·asinh(f/600).
    Bark,
    /// Glasberg and Moore's ERB rate, 21.4·log₁₀(1 + 0.00437·f).
    ErbRate,
    /// f itself.
    Linear,
    /// The mel formula with this corner in place of 700 Hz, written `{ corner-hz = 500 }`.
    CornerHz(#[cfg_attr(feature = "schema", schemars(range(min = 1, max = 1_000_000)))] f64),
}

impl Scale {
    /// The position of `hz` on the scale.
    pub fn position(self, hz: f64) -> f64 {
        match self {
            Self::Mel => Self::CornerHz(700.0).position(hz),
            Self::CornerHz(corner) => 1125.0 * (hz / corner).ln_1p(),
            Self::SlaneyMel if hz < 1000.0 => 0.015 * hz,
            Self::SlaneyMel => 15.0 + 27.0 * (hz / 1000.0).log(6.4),
            Self::Bark => 6.0 * (hz / 600.0).asinh(),
            Self::ErbRate => 21.4 * (1.0 + 0.00437 * hz).log10(),
            Self::Linear => hz,
        }
    }

    /// The frequency in Hz at `position`.
    pub fn hz(self, position: f64) -> f64 {
        match self {
            Self::Mel => Self::CornerHz(700.0).hz(position),
            Self::CornerHz(corner) => corner * (position / 1125.0).exp_m1(),
            Self::SlaneyMel if position < 15.0 => position / 0.015,
            Self::SlaneyMel => 1000.0 * 6.4_f64.powf((position - 15.0) / 27.0),
            Self::Bark => 600.0 * (position / 6.0).sinh(),
            Self::ErbRate => (10_f64.powf(position / 21.4) - 1.0) / 0.00437,
            Self::Linear => position,
        }
    }

    pub(crate) fn check(self) -> Result<()> {
        match self {
            Self::CornerHz(corner) => check::number("scale", corner, 1.0..=1e6),
            _ => Ok(()),
        }
    }
}

/// Point `index` of `count` that are evenly spaced from `first` to `last`. A lone one is midway.
pub(crate) fn spread(first: f64, last: f64, index: usize, count: usize) -> f64 {
    let share = if count > 1 { index as f64 / (count - 1) as f64 } else { 0.5 };
    first + (last - first) * share
}

/// Moore and Glasberg's ERB, a·f² + b·f + c, as (a, b, c).
pub(crate) const AUDITORY_ERB: [f64; 3] = [6.23e-6, 93.39e-3, 28.52];
