//! The samples' scale, the filters' heights, the floor and the final offset, from the gaps between
//! their columns and ours. These keys can stand in for one another, so the plainest mix is taken.

use cepstra_features::cepstrum::Moments;
use cepstra_features::energy::{EnergyPosition, EnergySource};
use cepstra_features::{Auto, Config};
use rayon::prelude::*;

use super::choice::{Choice, Chooser, plainest};
use crate::numbers::{digits, distinct, roundings};
use crate::parts::Parts;
use crate::shape::fit::Fit;
use crate::shape::guess::Guess;
use crate::shape::probe::Probe;
use crate::theirs::reading::Reading;
use crate::usual::{self, NO_FLOOR};

/// A guess, and how far it is from plain.
type Priced = (Guess, f64);

pub fn with_offsets(chooser: &Chooser, guess: &Guess) -> Option<Guess> {
    let probe = chooser.probe;
    let mut guess = guess.clone();
    if let Some(floor) = energy_floor(&guess.config, probe.scene.reading) {
        guess.config.energy.floor = floor;
    }
    let raised = guess.with(|own| own.edit_log(|log| log.offset = 100.0));
    let per_offset = response(probe, &probe.fit(&guess)?, &raised, 100.0)?;
    let with_floors = |(guess, cost): Priced| {
        floors(probe, &guess).into_iter().map(move |(guess, more)| (guess, cost + more))
    };
    let scaled = energy_sources(&guess).into_iter().flat_map(|guess| scalings(probe, &guess));
    let floored: Vec<Priced> =
        Vec::from_iter(scaled).into_par_iter().flat_map_iter(with_floors).collect();
    let choices = floored.par_iter().flat_map_iter(|priced| offsets(chooser, priced, &per_offset));
    plainest(choices.collect())
}

/// The floor of the energy, if their column rests on one.
pub fn energy_floor(config: &Config, reading: &Reading) -> Option<f64> {
    let column = config.energy_column(reading.statics.values_per_frame())?;
    let values = || reading.statics.frames().map(|frame| frame[column]);
    let least = values().reduce(f64::min)?;
    let is_floor = values().filter(|&value| value == least).count() > 1;
    let is_near = |floor: &f64| (floor.ln() - least).abs() < 1e-5;
    let floor = usual::FLOORS.into_iter().chain(roundings(least.exp())).find(is_near)?;
    (is_floor && reading.moments == Moments::None).then_some(floor)
}

/// How far each of our columns rises, in their deviations, for each unit of a change.
fn response(probe: &Probe, before: &Fit, after: &Guess, change: f64) -> Option<Vec<f64>> {
    let after = probe.fit(after)?;
    let pairs = before.lines.iter().zip(&after.lines);
    Some(pairs.map(|(old, new)| (old.gap - new.gap) / change).collect())
}

/// The amount of a change that best closes the gaps; 0 if they are hidden or do not respond to it.
fn amount(probe: &Probe, fit: &Fit, response: &[f64]) -> f64 {
    let mut pull = 0.0;
    let mut stiffness = 0.0;
    for ((line, column), rise) in fit.lines.iter().zip(&probe.columns).zip(response) {
        if (rise * column.deviation).abs() > 1e-3 {
            let weight = (line.around_line + column.noise).recip();
            pull += weight * rise * line.gap;
            stiffness += weight * rise * rise;
        }
    }
    let has_gaps = probe.scene.reading.moments == Moments::None;
    if has_gaps && stiffness > 0.0 { pull / stiffness } else { 0.0 }
}

/// A value as someone would type it, and to all the digits that the features can show.
fn short_or_whole(value: f64) -> impl Iterator<Item = f64> {
    roundings(value).into_iter().filter(|&rounded| !(3..=5).contains(&digits(rounded)))
}

/// The energy of the windowed frame and that of its spectrum differ by little more than a factor.
fn energy_sources(guess: &Guess) -> Vec<Guess> {
    let energy = &guess.config.energy;
    let twin = match energy.source {
        _ if energy.position == EnergyPosition::None => return vec![guess.clone()],
        EnergySource::Windowed => EnergySource::Spectrum,
        EnergySource::Spectrum => EnergySource::Windowed,
        _ => return vec![guess.clone()],
    };
    vec![guess.clone(), guess.with(|own| own.config.energy.source = twin)]
}

/// Each choice of the factors before the logarithm.
fn scalings(probe: &Probe, guess: &Guess) -> Vec<Priced> {
    let mut all = Vec::new();
    for (normalise, rank) in usual::NORMALISATIONS.into_iter().zip(0..) {
        let guess = guess.with(|own| own.edit_mel(|bank| bank.normalise = normalise));
        let cost = 0.1 * f64::from(rank);
        for (scale, more) in usual::SCALES.into_iter().zip([0.0, 0.5, 1.5, 1.5]) {
            all.push((rescaled(&guess, scale, false), cost + more));
            all.push((rescaled(&guess, scale, true), cost + more + 0.7));
        }
        for scale in fitted_scale(probe, &guess).into_iter().flat_map(short_or_whole) {
            all.push((rescaled(&guess, scale, false), cost + 2.5 + digits(scale) as f64));
        }
    }
    all
}

fn fitted_scale(probe: &Probe, guess: &Guess) -> Option<f64> {
    const NEPERS: f64 = 8.0;
    let scale = guess.config.signal.scale;
    let fit = probe.fit(guess)?;
    let louder = rescaled(guess, scale * NEPERS.exp(), false);
    Some(scale * amount(probe, &fit, &response(probe, &fit, &louder, NEPERS)?).exp())
}

/// The guess for samples of another scale. What is added to the bands grows as they do.
fn rescaled(guess: &Guess, scale: f64, divides_by_size: bool) -> Guess {
    let size = if divides_by_size { guess.fft() as f64 } else { 1.0 };
    let power = (scale / guess.config.signal.scale).powi(2) / size;
    let is_magnitude = guess.periodogram().is_some_and(|own| own.magnitude);
    guess.with(|own| {
        own.config.signal.scale = scale;
        own.edit_periodogram(|periodogram| periodogram.divide_by_size = divides_by_size);
        own.edit_log(|log| log.add *= if is_magnitude { power.sqrt() } else { power });
    })
}

/// Each choice of a floor, a range or an added constant.
fn floors(probe: &Probe, guess: &Guess) -> Vec<Priced> {
    let Some(log) = guess.log().filter(|_| !probe.scene.reading.is_linear) else {
        return vec![(guess.clone(), 0.0)];
    };
    let mut all = Vec::new();
    let mut offer = |floor, range, add, cost| {
        let mut own = guess.clone();
        own.edit_log(|log| {
            log.floor = floor;
            log.dynamic_range_db = range;
            log.add = add;
        });
        all.push((own, cost));
    };
    for (value, rank) in usual::FLOORS.into_iter().zip(0..) {
        offer(value, Auto::Auto, 0.0, 0.01 * f64::from(rank));
        if log.add > 0.0 || rank < 8 {
            offer(NO_FLOOR, Auto::Auto, value, 0.3 + 0.01 * f64::from(rank));
        }
    }
    offer(NO_FLOOR, Auto::Is(80.0), 0.0, 0.2);
    for add in short_or_whole(log.add).filter(|&add| add > 0.0) {
        offer(NO_FLOOR, log.dynamic_range_db, add, 1.0 + digits(add) as f64);
    }
    if let Auto::Is(db) = log.dynamic_range_db {
        let cost = if usual::RANGES_DB.contains(&db) { 0.25 } else { digits(db) as f64 };
        offer(NO_FLOOR, Auto::Is(db), 0.0, cost);
        let lowest = largest_band(probe, guess).map(|peak| peak * 10_f64.powf(-db / 10.0));
        for floor in lowest.into_iter().flat_map(short_or_whole) {
            offer(floor, Auto::Auto, 0.0, 1.0 + digits(floor) as f64);
        }
    }
    all
}

fn largest_band(probe: &Probe, guess: &Guess) -> Option<f64> {
    let bands = probe.extract(&guess.bands())?;
    bands.as_slice().iter().copied().reduce(f32::max).map(f64::from)
}

/// The guess with no offset after the logarithm, and with the best one to ever more digits.
fn offsets(chooser: &Chooser, (guess, cost): &Priced, per_offset: &[f64]) -> Vec<Choice> {
    let probe = chooser.probe;
    let reading = probe.scene.reading;
    let Some(fit) = probe.fit(guess) else { return Vec::new() };
    let best = if reading.is_linear { 0.0 } else { amount(probe, &fit, per_offset) };
    let choice = |offset: f64| {
        let left = fit.lines.iter().zip(per_offset).map(|(line, rise)| match reading.moments {
            Moments::None => line.around_gap + (line.gap - offset * rise).powi(2),
            Moments::Mean => line.around_gap,
            _ => line.around_line,
        });
        let more = if offset == 0.0 { 0.0 } else { 1.0 + digits(offset) as f64 };
        chooser.choice(guess.with(|own| own.edit_log(|log| log.offset = offset)), cost + more, left)
    };
    distinct([0.0].into_iter().chain(roundings(best))).into_iter().map(choice).collect()
}
