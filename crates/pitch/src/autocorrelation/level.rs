//! How strongly a frame's level speaks for its being unvoiced.
//!
//! Boersma compares a frame with the peak of the whole recording. A stream has only the frames so
//! far, and a few more. With D the frame's depth in dB below their peak, the score of "unvoiced" is
//!
//! ```text
//! threshold + 0.01·max(0, D − 10) + 0.1·max(0, D − silence) + 0.3·(1 − level / nearby peak)
//! ```
//!
//! The last term keeps a long window from spreading a vowel over its quiet neighbours.

use cepstra_core::context::{Window, WindowRule, windowed};
use cepstra_core::{Result, Sample, Sequence};

use super::peaks::EVIDENCE_LEN;

const NEARBY_MS: f64 = 30.0;
/// The peak fades, so that one loud noise does not silence the rest of a recording.
const FADE_DB_PER_SECOND: f64 = 2.0;

/// The step that replaces each frame's level with that score. It waits for `ahead` frames.
pub fn build<T: Sample>(
    threshold: f64,
    silence_db: f64,
    hop_ms: f64,
    ahead: usize,
) -> Result<Sequence<T>> {
    let nearby = (NEARBY_MS / hop_ms).round() as usize;
    let rule = Level {
        threshold,
        silence_db,
        fade: 10_f64.powf(-FADE_DB_PER_SECOND * hop_ms / 1e3 / 20.0),
        nearby: nearby as isize,
        ahead: ahead as isize,
        peak: None,
    };
    windowed(rule, EVIDENCE_LEN, [nearby, ahead], 1)
}

#[derive(Clone)]
struct Level {
    threshold: f64,
    silence_db: f64,
    fade: f64,
    nearby: isize,
    ahead: isize,
    peak: Option<f64>,
}

impl<T: Sample> WindowRule<T> for Level {
    fn output_len(&self) -> usize {
        EVIDENCE_LEN
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        let level = |offset: isize| window.nearest(offset)[0].as_f64();
        let loudest = |first: isize, last: isize| (first..=last).map(level).fold(0.0, f64::max);
        let peak = match self.peak {
            Some(peak) => (peak * self.fade).max(level(self.ahead)),
            None => loudest(0, self.ahead),
        };
        self.peak = Some(peak);

        let share = |peak: f64| (level(0) / peak.max(f64::MIN_POSITIVE)).max(1e-12);
        let depth = -20.0 * share(peak).log10();
        let score = self.threshold
            + 0.01 * (depth - 10.0).max(0.0)
            + 0.1 * (depth - self.silence_db).max(0.0)
            + 0.3 * (1.0 - share(loudest(-self.nearby, self.nearby.min(self.ahead))));
        output.copy_from_slice(window.nearest(0));
        output[0] = T::of(score);
    }

    fn reset(&mut self) {
        self.peak = None;
    }
}
