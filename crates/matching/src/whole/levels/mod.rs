//! What a probe's lines say once the shape is known: the lifter and the logarithm's unit from their
//! slopes, and the samples' scale, the filters' heights and the floor from their offsets.

mod choice;
mod offsets;
mod slopes;

use cepstra_features::cepstrum::Moments;

use self::choice::Chooser;
pub use self::offsets::energy_floor;
pub use self::slopes::per_neper;
use crate::shape::descent::{rounded, sweep};
use crate::shape::dials::{Dial, round, tune};
use crate::shape::guess::Guess;
use crate::shape::moves::{FINE, FLOORS};
use crate::shape::probe::Probe;
use crate::timing::scene::Scene;
use crate::whole::clip::Clip;

/// Dither makes quiet frames noisy, so they overrule the loud ones only for a gain this large.
const RESHAPING_GAIN: f64 = 0.3;

/// A guess of the right shape with its floor and its levels, which need frames of every loudness.
pub fn with_levels(scene: Scene, clip: &Clip, guess: &Guess) -> Option<Guess> {
    // A range counts from the peak of all that the tool took, which may be more or less than the
    // scene holds.
    let taken = scene.alignment.time(scene.reading.statics.frame_count());
    let cut = (taken < clip.recording.seconds() - 0.5).then(|| clip.recording.head(taken));
    let whole = if guess.is_quick() { clip.recording } else { scene.recording };
    let recording = cut.as_ref().filter(|cut| cut.seconds() < whole.seconds()).unwrap_or(whole);
    let probe = Probe::wide(Scene { recording, ..scene }, clip.budget, guess)?;
    let mut fit = tune(&probe, probe.fit(guess)?, Dial::FLOOR, 6);
    let mut is_reshaped = false;
    for _ in 0..2 {
        fit = tune(&probe, sweep(&probe, fit, FLOORS), Dial::FLOOR, 6);
        let swept = sweep(&probe, fit.clone(), FINE);
        if swept.score < fit.score - RESHAPING_GAIN || swept.is_exact() {
            is_reshaped |= swept.score < fit.score;
            fit = swept;
        }
    }
    let shape = if is_reshaped { rounded(&probe, fit) } else { round(&probe, fit, Dial::FLOOR) };
    let chooser = Chooser { probe: &probe, shape: &shape };
    let mut guess = slopes::with_lifter(&probe, &shape.guess).unwrap_or(shape.guess.clone());
    if scene.reading.moments != Moments::MeanVar {
        guess = slopes::with_gain(&chooser, &guess).unwrap_or(guess);
    }
    Some(offsets::with_offsets(&chooser, &guess).unwrap_or(guess))
}
