use cepstra_features::{Features, Sample};
use cepstra_testkit::Difference;
use serde::Deserialize;

/// How close a family of features must come. Each bound is within about five times the family's
/// largest error, on the speech of docs/evidence/accuracy.md or on the fixtures.
#[derive(Debug, Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Tolerance {
    /// A paper's front-end, against its definition in f64.
    Definition,
    /// The same for PLP, PNCC and `robust`. They take a root of the bands, which magnifies the
    /// rounding of a weak band far less than a logarithm does.
    Root,
    /// The same for LP and MVDR, whose equations are ill-conditioned at high orders.
    AllPole,
    /// The same for wavelet packets, where f32 loses more of a band that is nearly empty.
    Wavelet,
    /// Teager energy over frames so short that its mean can nearly cancel.
    Cancelling,
    /// Another tool's log bands.
    LogMel,
    /// Another tool's log spectrum. In f32 a bin near a null is mostly rounding, in any tool, so
    /// there both sides are floored 80 dB below each frame's peak.
    LogSpectrum,
    /// Another tool's bands, compared as logarithms.
    MelPower,
    /// Another tool's liftered or dB-scaled cepstra.
    Cepstra,
    /// Kaldi's recorded cepstra of a pure sweep, whose empty bands hold Kaldi's own rounding.
    SweepCepstra,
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

/// The bound on our f64, where another tool's definition is computed in f64 too.
pub const BETWEEN_F64S: f64 = 5e-7;

impl Tolerance {
    /// The difference that counts, and its bound.
    pub fn judge(self, difference: &Difference, is_f64: bool) -> (f64, f64) {
        let share = match self {
            _ if is_f64 => None,
            Self::Track | Self::Measures => Some(0.998),
            Self::Yin | Self::Pyin => Some(0.995),
            _ => None,
        };
        let [single, double] = self.bounds();
        let measured = share.map_or(difference.largest, |share| difference.quantile(share));
        (measured, if is_f64 { double } else { single })
    }

    /// In f32 and in f64. Where the two are equal, the other tool's own f32 rounding decides.
    fn bounds(self) -> [f64; 2] {
        match self {
            Self::Definition => [5e-4, 4e-11],
            Self::Root => [3e-5, 1e-13],
            Self::AllPole => [5e-4, 1e-8],
            Self::Wavelet => [1e-3, 2e-9],
            Self::Cancelling => [1e-2, 1e-11],
            Self::LogMel | Self::LogSpectrum | Self::MelPower => [2e-3; 2],
            Self::Cepstra => [4e-3; 2],
            Self::SweepCepstra => [1e-2; 2],
            Self::Whisper => [1e-4; 2],
            Self::Track => [4e-4, 5e-12],
            Self::Yin | Self::Pyin | Self::Measures => [1e-3, 5e-12],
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
