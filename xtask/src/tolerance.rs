use cepstra_features::{Features, Sample};
use cepstra_testkit::Difference;
use serde::Deserialize;

/// How close a family of features must come.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tolerance {
    /// A paper's front-end, against its definition in f64.
    Definition,
    /// The same for wavelet and Teager presets, where f32 loses a band that is nearly empty.
    Subband,
    /// Another tool's log bands.
    LogMel,
    /// Another tool's log spectrum. In f32 a bin near a null is mostly rounding, in any tool, so
    /// there both sides are floored 80 dB below each frame's peak.
    LogSpectrum,
    /// Another tool's bands, compared as logarithms.
    MelPower,
    /// Another tool's liftered or dB-scaled cepstra.
    Cepstra,
    Whisper,
    /// Our pitch tracker, against its definition. Here and below, rounding in f32 may tip a choice
    /// between two periods or two bins, so a few values are let off.
    Track,
    /// librosa's YIN, compared as logarithms.
    Yin,
    /// librosa's pYIN. Half a percent of the values is at most one percent of the frames.
    Pyin,
    /// librosa's measures, compared as logarithms. The flatness weighs empty bins like any other,
    /// and in f32 those hold the FFT's rounding.
    Measures,
}

impl Tolerance {
    /// The difference that counts, and its bound.
    pub fn judge(self, difference: &Difference, is_f64: bool) -> (f64, f64) {
        match self {
            Self::Definition | Self::Subband | Self::Track if is_f64 => (difference.largest, 1e-5),
            Self::Definition => (difference.largest, 1e-3),
            Self::Subband => (difference.quantile(0.999), 1e-2),
            Self::LogMel | Self::LogSpectrum | Self::MelPower => (difference.largest, 2e-3),
            Self::Cepstra => (difference.largest, 1e-2),
            Self::Whisper => (difference.largest, 2e-4),
            Self::Yin | Self::Pyin | Self::Measures if is_f64 => (difference.largest, 1e-7),
            Self::Track => (difference.quantile(0.998), 1e-2),
            Self::Yin | Self::Pyin => (difference.quantile(0.995), 1e-3),
            Self::Measures => (difference.quantile(0.998), 1e-3),
        }
    }

    /// The values as they are compared. NaN stays NaN.
    pub fn view<T: Sample>(self, features: &Features<T>, is_f64: bool) -> Vec<f64> {
        let raised = |value: f64, floor: f64| if value < floor { floor } else { value };
        let mut values: Vec<f64> = features.as_slice().iter().map(|value| value.as_f64()).collect();
        for frame in values.chunks_mut(features.values_per_frame()) {
            let floor = frame.iter().copied().fold(f64::MIN, f64::max) - 1e8_f64.ln();
            for value in frame {
                *value = match self {
                    // The floor is that of librosa's own logarithm.
                    Self::MelPower | Self::Yin | Self::Measures => raised(*value, 1e-10).ln(),
                    Self::LogSpectrum if !is_f64 => raised(*value, floor),
                    _ => *value,
                };
            }
        }
        values
    }
}
