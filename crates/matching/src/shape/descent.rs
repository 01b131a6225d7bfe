//! From one guess to the best that changes to it lead to.

use rayon::prelude::*;

use crate::numbers::{distinct, first_good};
use crate::parts::Parts;
use crate::shape::dials::{Dial, round, snapped, tune};
use crate::shape::fit::Fit;
use crate::shape::guess::Guess;
use crate::shape::layouts::bands_in_place;
use crate::shape::moves::{BROAD, FINE, LAST, Move, periodic_twin, usual_frames};
use crate::shape::probe::Probe;

/// A gain that is smaller than this may be chance.
const GAIN: f64 = 0.01;
/// Tuning is slow, so only this many of a move's changes get it.
const TUNED: usize = 24;

pub fn descend(probe: &Probe, mut fit: Fit) -> Fit {
    for _ in 0..12 {
        let before = fit.score;
        fit = sweep(probe, sweep(probe, fit, BROAD), FINE);
        fit = tune(probe, fit, Dial::ALL, 6);
        // Tuned values make up for other keys that are wrong, and so hide the right ones.
        for plain in snapped(&fit.guess) {
            if let Some(plain) = probe.fit(&plain).filter(|_| !fit.is_exact()) {
                fit = better(fit, Some(sweep(probe, plain, FINE)));
            }
        }
        if fit.score > before - 0.3 {
            fit = sweep(probe, fit, LAST);
        }
        if fit.is_exact() || fit.score > before - 3.0 * GAIN {
            break;
        }
    }
    rounded(probe, fit)
}

/// The guess with usual frames and round values, where those fit about as well.
pub fn rounded(probe: &Probe, fit: Fit) -> Fit {
    let bound = fit.as_good();
    let usual = rank(probe, usual_frames(&fit.guess)).into_iter().next().map(|(_, guess)| guess);
    let within = |guess: Option<Guess>| probe.fit(&guess?).filter(|fit| fit.score <= bound);
    let fit = within(usual).unwrap_or(fit);
    // With corners on bins, the bank's two edges may be round only together.
    let fit = within(snapped(&fit.guess).into_iter().next()).unwrap_or(fit);
    let fit = within(periodic_twin(&fit.guess)).unwrap_or(fit);
    // A band that rests on its floor in all of the probe's frames can pass for an energy.
    let plain = bands_in_place(&fit.guess, probe.width()).into_iter().next();
    let fit = within(plain.filter(|own| own.energy_column(probe.width()).is_none())).unwrap_or(fit);
    round(probe, fit, Dial::ALL)
}

/// Makes each move in turn, where it helps.
pub fn sweep(probe: &Probe, mut fit: Fit, moves: &[Move]) -> Fit {
    for Move(changes, dials) in moves {
        if fit.is_exact() {
            break;
        }
        let mut ranked = rank(probe, changes(&fit.guess, probe));
        // Most changes move the bands' level, and so the constant that suits it.
        let adds = fit.guess.log().is_some_and(|log| log.add > 0.0);
        ranked.truncate(match (dials.is_empty(), adds) {
            (false, _) => TUNED,
            (true, true) => TUNED / 3,
            (true, false) => 1,
        });
        let dials = &distinct(dials.iter().copied().chain([Dial::LogOfAdd]));
        let tuned = ranked
            .par_iter()
            .filter_map(|(_, guess)| Some(tune(probe, probe.fit(guess)?, dials, 3)));
        fit = better(fit, first_good(tuned.collect(), 0.0, |own| own.score));
    }
    fit
}

/// The guesses that can be tried, with their scores, the best first.
pub fn rank(probe: &Probe, guesses: Vec<Guess>) -> Vec<(f64, Guess)> {
    let scored =
        guesses.into_par_iter().filter_map(|guess| Some((probe.fit(&guess)?.score, guess)));
    let mut scored: Vec<_> = scored.collect();
    scored.sort_by(|a, b| a.0.total_cmp(&b.0));
    scored
}

fn better(present: Fit, other: Option<Fit>) -> Fit {
    other.filter(|other| other.score < present.score - GAIN).unwrap_or(present)
}
