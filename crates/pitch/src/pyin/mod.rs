//! pYIN: YIN at many thresholds, and the likeliest path through what they find.

mod observation;
mod steps;
mod trellis;

use cepstra_core::{Framing, Result, Sample, Sequence, Transform, check};
use serde::{Deserialize, Serialize};

use self::observation::{Grid, Observer};
use self::steps::Steps;
use self::trellis::Trellis;
use crate::Tracker;
use crate::difference::Periods;
use crate::range::{HIGH_HZ, LOW_HZ};

/// pYIN (Mauch and Dixon, 2014), with the numbers of librosa 0.11's `pyin`.
///
/// Each frame gives F0 in Hz, or 0 if it is unvoiced, and the probability that it is voiced. The
/// path is chosen over the whole clip, so it cannot stream. The priors are librosa's defaults: 100
/// thresholds weighted by Beta(2, 18), and a Boltzmann parameter of 2.
///
/// A frame must hold one period of `low_hz`. [`Tracker::pipeline`] builds it, and lists the errors.
///
/// # Examples
///
/// ```
/// use std::f32::consts::TAU;
///
/// use cepstra_pitch::{FrameConfig, Length, PyinConfig, Tracker};
///
/// let mut frame = FrameConfig::default();
/// frame.length = Length::Ms(64.0);
/// let mut pipeline = PyinConfig::default().pipeline(frame.framing(16_000)?)?;
/// assert!(pipeline.check_streams().is_err());
///
/// // A period of 80 samples is 200 Hz. There, a step of 0.1 semitones is about 1.2 Hz.
/// let tone: Vec<f32> = (0..4000).map(|n| 0.5 * (TAU * n as f32 / 80.0).sin()).collect();
/// let track = pipeline.extract(&tone)?;
/// assert!((track[10][0] - 200.0).abs() < 1.2);
/// assert!(track[10][1] > 0.5);
/// # Ok::<(), cepstra_pitch::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PyinConfig {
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
    /// The step between the pitches that it can give, in semitones.
    #[cfg_attr(feature = "schema", schemars(range(min = 0.01, max = 1)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "semitones")))]
    pub resolution: f64,
    /// The width of the band in which the pitch may move, in octaves a second.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "octaves per s")))]
    pub max_transition_rate: f64,
    /// The probability of a change between voiced and unvoiced.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub switch_prob: f64,
    /// The weight of the deepest trough at a threshold that no trough lies below.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub no_trough_prob: f64,
}

impl Default for PyinConfig {
    fn default() -> Self {
        Self {
            low_hz: LOW_HZ,
            high_hz: HIGH_HZ,
            resolution: 0.1,
            max_transition_rate: 35.92,
            switch_prob: 0.01,
            no_trough_prob: 0.01,
        }
    }
}

impl Tracker for PyinConfig {
    fn build_evidence<T: Sample>(&self, framing: &Framing) -> Result<Transform<T>> {
        Periods::new(self.low_hz, self.high_hz, framing)?.build_difference()
    }

    fn build_path<T: Sample>(&self, framing: &Framing) -> Result<Sequence<T>> {
        let periods = Periods::new(self.low_hz, self.high_hz, framing)?;
        check::number("resolution", self.resolution, 0.01..=1.0)?;
        check::number("max_transition_rate", self.max_transition_rate, 0.0..=1e3)?;
        check::number("switch_prob", self.switch_prob, 0.0..=1.0)?;
        check::number("no_trough_prob", self.no_trough_prob, 0.0..=1.0)?;
        let per_semitone = (1.0 / self.resolution).ceil();
        let grid = Grid::new(self.low_hz, self.high_hz, 12.0 * per_semitone);
        let semitones = self.max_transition_rate * 12.0 * framing.hop() as f64
            / f64::from(framing.sample_rate());
        let width = (semitones.round_ties_even() * per_semitone) as usize + 1;
        let steps = Steps::new(grid.bins, width, self.switch_prob);
        Sequence::new(Trellis::new(Observer::new(periods, grid, self.no_trough_prob), steps))
    }
}
