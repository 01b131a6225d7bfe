use cepstra_core::{Framing, Result, Sample, Sequence, Transform, check};
use serde::{Deserialize, Serialize};

use crate::Tracker;
use crate::difference::{Periods, troughs};
use crate::range::{HIGH_HZ, LOW_HZ};

/// YIN (de Cheveigné and Kawahara, 2002), with the numbers of librosa 0.11's `yin`.
///
/// Each frame gives F0 in Hz, whether it is voiced or not: the first trough of the normalised
/// difference that lies below a threshold, or else its lowest point.
///
/// It streams. A frame must hold one period of `low_hz`. [`Tracker::pipeline`] builds it, and lists
/// the errors.
///
/// # Examples
///
/// ```
/// use std::f32::consts::TAU;
///
/// use cepstra_pitch::{FrameConfig, Length, Tracker, YinConfig};
///
/// let mut frame = FrameConfig::default();
/// frame.length = Length::Ms(64.0);
/// let mut pipeline = YinConfig::default().pipeline(frame.framing(16_000)?)?;
///
/// // A period of 80 samples is 200 Hz.
/// let tone: Vec<f32> = (0..4000).map(|n| 0.5 * (TAU * n as f32 / 80.0).sin()).collect();
/// let track = pipeline.extract(&tone)?;
/// assert_eq!(track.values_per_frame(), 1);
/// assert!(track.frames().all(|frame| (frame[0] - 200.0).abs() < 1.0));
/// # Ok::<(), cepstra_pitch::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct YinConfig {
    /// The lowest pitch in Hz: librosa's `fmin`.
    #[cfg_attr(feature = "schema", schemars(range(min = 1)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-range" = "1 to below `high_hz`")))]
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-also" = "and a low one needs a longer frame"))
    )]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub low_hz: f64,
    /// The highest pitch in Hz: librosa's `fmax`.
    #[cfg_attr(feature = "schema", schemars(extend("x-range" = "above `low_hz`, up to Nyquist")))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub high_hz: f64,
    /// The threshold that a trough must lie below.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub trough_threshold: f64,
}

impl Default for YinConfig {
    fn default() -> Self {
        Self { low_hz: LOW_HZ, high_hz: HIGH_HZ, trough_threshold: 0.1 }
    }
}

impl Tracker for YinConfig {
    fn build_evidence<T: Sample>(&self, framing: &Framing) -> Result<Transform<T>> {
        Periods::new(self.low_hz, self.high_hz, framing)?.build_difference()
    }

    fn build_path<T: Sample>(&self, framing: &Framing) -> Result<Sequence<T>> {
        let periods = Periods::new(self.low_hz, self.high_hz, framing)?;
        check::number("trough_threshold", self.trough_threshold, 0.0..=1.0)?;
        let threshold = T::of(self.trough_threshold);
        let choose = move |curve: &[T], output: &mut [T]| {
            let lower = |best: usize, i: usize| if curve[i] < curve[best] { i } else { best };
            let first = troughs(curve).find(|&i| curve[i] < threshold);
            let index = first.unwrap_or_else(|| (0..curve.len()).fold(0, lower));
            output[0] = T::of(periods.hz(curve, index));
        };
        Sequence::new(Transform::from_fn(periods.count(), 1, choose)?)
    }
}
