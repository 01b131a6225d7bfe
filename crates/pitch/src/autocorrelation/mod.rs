//! Boersma's method (1993): peaks of the normalised autocorrelation, and the best path through them.

mod candidates;
mod level;
mod path;
mod peaks;

use cepstra_core::{Framing, Result, Sample, Sequence, Transform, check};
use serde::{Deserialize, Serialize};

use crate::Tracker;
use crate::range::{HIGH_HZ, LOW_HZ, check_range};

/// Boersma's normalised autocorrelation with a best path. Each frame gives F0 in Hz, or 0 if it is
/// unvoiced, and the strength of voicing from 0 to 1.
///
/// It streams, and does not depend on the signal's level. A frame should hold three periods of
/// `low_hz`, and must hold two and a half. The costs are in units of strength, for frames 10 ms
/// apart. [`Tracker::pipeline`] builds it, and lists the errors.
///
/// # Examples
///
/// ```
/// use std::f32::consts::TAU;
///
/// use cepstra_pitch::{AutocorrelationConfig, FrameConfig, Length, Tracker};
///
/// let mut frame = FrameConfig::default();
/// frame.length = Length::Ms(50.0);
/// let mut pipeline = AutocorrelationConfig::default().pipeline(frame.framing(16_000)?)?;
///
/// // Half a second of 200 Hz, and half a second of silence.
/// let mut signal: Vec<f32> = (0..8000).map(|n| 0.5 * (TAU * n as f32 / 80.0).sin()).collect();
/// signal.resize(16_000, 0.0);
///
/// let track = pipeline.extract(&signal)?;
/// assert_eq!(track[20][0].round(), 200.0);
/// assert!(track[20][1] > 0.9);
/// assert_eq!(track[80][0], 0.0);
/// # Ok::<(), cepstra_pitch::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AutocorrelationConfig {
    /// The lowest pitch in Hz.
    #[cfg_attr(feature = "schema", schemars(range(min = 1)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-range" = "1 to below `high_hz`")))]
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-also" = "and a low one needs a longer frame"))
    )]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub low_hz: f64,
    /// The highest pitch in Hz.
    #[cfg_attr(feature = "schema", schemars(extend("x-range" = "above `low_hz`, up to Nyquist")))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub high_hz: f64,
    /// The strength, less its octave cost, that a loud frame needs to be voiced. Quiet ones need more.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub voicing_threshold: f64,
    /// How far below the loudest recent frame silence begins, in dB.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 200)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "dB")))]
    pub silence_db: f64,
    /// The cost of each octave below 500 Hz. It favours a period over its multiples.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub octave_cost: f64,
    /// The cost of each octave between the pitches of two frames in a row.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 100)))]
    pub jump_cost: f64,
    /// The cost of a change between voiced and unvoiced.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 100)))]
    pub switch_cost: f64,
    /// How long a frame waits for later ones before its pitch is chosen, in ms.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 2000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "ms")))]
    pub look_ahead_ms: f64,
}

impl Default for AutocorrelationConfig {
    fn default() -> Self {
        Self {
            low_hz: LOW_HZ,
            high_hz: HIGH_HZ,
            voicing_threshold: 0.3,
            silence_db: 40.0,
            octave_cost: 0.03,
            jump_cost: 0.5,
            switch_cost: 0.3,
            look_ahead_ms: 150.0,
        }
    }
}

impl AutocorrelationConfig {
    fn search(&self) -> peaks::Search {
        peaks::Search { low_hz: self.low_hz, high_hz: self.high_hz, octave_cost: self.octave_cost }
    }

    fn check(&self, framing: &Framing) -> Result<()> {
        check_range(self.low_hz, self.high_hz, framing, 2.5)?;
        check::number("voicing_threshold", self.voicing_threshold, 0.0..=1.0)?;
        check::number("silence_db", self.silence_db, 0.0..=200.0)?;
        check::number("octave_cost", self.octave_cost, 0.0..=1.0)?;
        check::number("jump_cost", self.jump_cost, 0.0..=100.0)?;
        check::number("switch_cost", self.switch_cost, 0.0..=100.0)?;
        check::number("look_ahead_ms", self.look_ahead_ms, 0.0..=2000.0)
    }
}

impl Tracker for AutocorrelationConfig {
    fn build_evidence<T: Sample>(&self, framing: &Framing) -> Result<Transform<T>> {
        self.check(framing)?;
        candidates::build(self.search(), framing)
    }

    fn build_path<T: Sample>(&self, framing: &Framing) -> Result<Sequence<T>> {
        self.check(framing)?;
        let hop_ms = 1e3 * framing.hop() as f64 / f64::from(framing.sample_rate());
        // A hop of 221 samples at 22050 Hz counts as 10 ms.
        let frames = (1.01 * self.look_ahead_ms / hop_ms) as usize;
        let for_level = frames / 3;
        let costs = path::Costs {
            jump: self.jump_cost * 10.0 / hop_ms,
            switch: self.switch_cost * 10.0 / hop_ms,
        };
        level::build(self.voicing_threshold, self.silence_db, hop_ms, for_level)?.then(path::build(
            self.search(),
            costs,
            frames - for_level,
        )?)
    }
}
