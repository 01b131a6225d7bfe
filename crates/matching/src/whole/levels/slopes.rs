//! The lifter, the DCT's scaling, and the logarithm's unit and gain, from the lines' slopes.

use std::f64::consts::LOG10_E;

use cepstra_features::cepstrum::{LogUnit, Moments};
use cepstra_features::engine::DctScaling;
use cepstra_features::{Bank, Cepstra, Tap};
use rayon::prelude::*;

use super::choice::{Chooser, plainest};
use crate::numbers::{digits, first_good, median, roundings};
use crate::parts::Parts;
use crate::shape::fit::{Fit, Line};
use crate::shape::guess::Guess;
use crate::shape::probe::Probe;
use crate::usual;

/// The factor on the natural logarithm.
pub fn per_neper(unit: LogUnit) -> f64 {
    match unit {
        LogUnit::Db => 10.0 * LOG10_E,
        LogUnit::Log10 => LOG10_E,
        _ => 1.0,
    }
}

/// The guess with the lifter that makes the columns' slopes most alike.
pub fn with_lifter(probe: &Probe, guess: &Guess) -> Option<Guess> {
    if guess.config.output != Tap::Cepstra {
        return None;
    }
    let liftered = |length: usize, from_one: bool| {
        guess.with(|own| match &mut own.config.cepstra {
            Cepstra::Dct(dct) => {
                dct.lifter = length as f64;
                dct.lifter_from_one = from_one;
            }
            Cepstra::Plp(plp) => plp.lifter = length as f64,
            _ => {}
        })
    };
    let lengths = [0, 22].into_iter().chain(2..=(2 * probe.width()).max(64));
    let guesses = lengths.flat_map(|length| [liftered(length, false), liftered(length, true)]);
    let scored = Vec::from_iter(guesses).into_par_iter().filter_map(|guess| {
        let fit = probe.fit(&guess)?;
        let score = match probe.scene.reading.moments {
            // Of the slopes, only the signs are left.
            Moments::MeanVar => fit.lines.iter().filter(|line| line.slope < 0.0).count() as f64,
            // This score forgives c0, whose own factor is not known yet.
            _ => probe.score(left_at_gain(probe, &fit, common_slope(probe, &fit))),
        };
        Some((score, guess))
    });
    first_good(scored.collect(), 0.1, |(score, _)| *score).map(|(_, guess)| guess)
}

/// The guess with the plainest unit and gain that give their slopes.
pub fn with_gain(chooser: &Chooser, guess: &Guess) -> Option<Guess> {
    guess.log()?;
    let probe = chooser.probe;
    let units = [LogUnit::Ln, LogUnit::Db, LogUnit::Log10];
    let units = if probe.scene.reading.is_linear { &units[..1] } else { &units };
    let mut choices = Vec::new();
    for fit in variants(guess).iter().filter_map(|variant| probe.fit(variant)) {
        let slope = common_slope(probe, &fit);
        for &unit in units {
            let gains =
                [1.0].into_iter().chain(usual::GAINS).chain(roundings(slope / per_neper(unit)));
            for gain in gains.filter(|&gain| gain > 1e-6) {
                let mut guess = fit.guess.clone();
                guess.edit_log(|log| log.unit = unit);
                guess.edit_log(|log| log.gain = gain);
                let left = left_at_gain(probe, &fit, gain * per_neper(unit));
                choices.push(chooser.choice(guess, cost_of_gain(gain), left));
            }
        }
    }
    plainest(choices)
}

/// The other keys that only stretch columns.
fn variants(guess: &Guess) -> Vec<Guess> {
    if guess.dct().is_some_and(|dct| dct.scaling != DctScaling::SphinxLegacy) {
        let scaled = |scaling| guess.with(|own| own.edit_dct(|dct| dct.scaling = scaling));
        [DctScaling::Orthonormal, DctScaling::Uniform, DctScaling::Unscaled].map(scaled).into()
    } else if guess.config.bank == Bank::None {
        vec![guess.clone(), guess.with(Guess::swap_power_and_magnitude)]
    } else {
        vec![guess.clone()]
    }
}

fn cost_of_gain(gain: f64) -> f64 {
    if gain == 1.0 {
        return 0.0;
    }
    let length = if usual::GAINS.contains(&gain) { 2 } else { digits(gain) };
    length as f64 + 0.1 * gain.log10().abs()
}

/// Each line, and whether the logarithm's unit applies to its column.
fn lines<'a>(probe: &'a Probe, fit: &'a Fit) -> impl Iterator<Item = (&'a Line, bool)> {
    let energy = fit.guess.energy_column(probe.width());
    let has_log = fit.guess.log().is_some();
    let is_scaled = probe.columns.iter().map(move |own| has_log && Some(own.index) != energy);
    fit.lines.iter().zip(is_scaled)
}

fn common_slope(probe: &Probe, fit: &Fit) -> f64 {
    median(lines(probe, fit).filter_map(|(line, is_scaled)| is_scaled.then_some(line.slope)))
}

/// The variance that each column has left if the logarithm is multiplied by `gain`.
fn left_at_gain<'a>(probe: &'a Probe, fit: &'a Fit, gain: f64) -> impl Iterator<Item = f64> {
    lines(probe, fit).map(move |(line, is_scaled)| {
        let gain = if is_scaled { gain } else { 1.0 };
        let miss = if line.slope == 0.0 { 0.0 } else { 1.0 - gain / line.slope };
        line.around_line + miss * miss * (1.0 - line.around_line)
    })
}
