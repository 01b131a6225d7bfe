use std::f64::consts::TAU;

use serde::{Deserialize, Serialize};

use crate::frame_shaping::Shaping;
use crate::{Result, Sample, Transform, check, limits};

/// A window over L samples. With θ = 2πn/(L−1) it is symmetric; a periodic one has θ = 2πn/L.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Window {
    /// 1.
    Rectangular,
    /// 0.54 − 0.46·cos θ.
    #[default]
    Hamming,
    /// Hamming, periodic.
    PeriodicHamming,
    /// 0.5 − 0.5·cos θ.
    Hann,
    /// Hann, periodic, as in librosa and PyTorch.
    PeriodicHann,
    /// Hann to the power 0.85, Kaldi's default.
    Povey,
    /// sin(θ/2).
    Sine,
    /// 0.42 − 0.5·cos θ + 0.08·cos 2θ.
    Blackman,
    /// a₀ − a₁·cos θ + a₂·cos 2θ, written `{ cosine-sum = [a0, a1, a2] }`.
    CosineSum(#[cfg_attr(feature = "schema", schemars(inner(range(min = -1, max = 1))))] [f64; 3]),
    /// Blackman, periodic.
    PeriodicBlackman,
}

impl Window {
    /// The window's `len` weights. A window of one sample is 1.
    pub fn weights(self, len: usize) -> Result<Vec<f64>> {
        check::count("length", len, 1..=limits::FRAME_SAMPLES)?;
        let (period, terms, exponent) = match self {
            Self::Rectangular => return Ok(vec![1.0; len]),
            Self::Hamming => (len - 1, [0.54, 0.46, 0.0], 1.0),
            Self::PeriodicHamming => (len, [0.54, 0.46, 0.0], 1.0),
            Self::Hann => (len - 1, [0.5, 0.5, 0.0], 1.0),
            Self::PeriodicHann => (len, [0.5, 0.5, 0.0], 1.0),
            Self::Povey => (len - 1, [0.5, 0.5, 0.0], 0.85),
            Self::Sine => (len - 1, [0.5, 0.5, 0.0], 0.5),
            Self::Blackman => (len - 1, [0.42, 0.5, 0.08], 1.0),
            Self::PeriodicBlackman => (len, [0.42, 0.5, 0.08], 1.0),
            Self::CosineSum(terms) => (len - 1, terms, 1.0),
        };
        terms.iter().try_for_each(|&term| check::number("window", term, -1.0..=1.0))?;
        if len == 1 {
            return Ok(vec![1.0]);
        }
        let weight = |n| {
            let cos = (TAU * n as f64 / period as f64).cos();
            terms[0] - terms[1] * cos + terms[2] * (2.0 * cos * cos - 1.0)
        };
        // Weight n equals weight period − n.
        let mut weights: Vec<f64> = (0..=period / 2).map(weight).collect();
        if exponent != 1.0 {
            weights.iter_mut().for_each(|weight| *weight = weight.powf(exponent));
        }
        for n in weights.len()..len {
            weights.push(weights[period - n]);
        }
        Ok(weights)
    }

    /// The transform that multiplies frames of `len` samples by the window.
    pub fn build<T: Sample>(self, len: usize) -> Result<Transform<T>> {
        Shaping::build(&self.weights(len)?, 0.0, false)
    }
}
