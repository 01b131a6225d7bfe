//! The keys that vary smoothly. They are tuned together by least squares, and rounded afterwards.

use cepstra_features::Auto;
use cepstra_features::engine::SamplePeriod;
use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use crate::numbers::{distinct, dot, nearest, rounded, roundings};
use crate::parts::Parts;
use crate::shape::fit::Fit;
use crate::shape::guess::Guess;
use crate::shape::probe::Probe;
use crate::usual;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Dial {
    LowHz,
    HighHz,
    Length,
    Start,
    PreEmphasis,
    RangeDb,
    /// The logarithm of the constant that is added to the bands.
    LogOfAdd,
}

impl Dial {
    pub const ALL: &[Self] = &[
        Self::LowHz,
        Self::HighHz,
        Self::Length,
        Self::Start,
        Self::PreEmphasis,
        Self::RangeDb,
        Self::LogOfAdd,
    ];

    pub const FLOOR: &[Self] = &[Self::RangeDb, Self::LogOfAdd];

    /// None if the guess has no such key in use.
    fn get(self, guess: &Guess) -> Option<f64> {
        match self {
            Self::LowHz => guess.range_hz().map(|(low, _)| low),
            Self::HighHz => guess.range_hz().map(|(_, high)| high),
            Self::Length => Some(guess.length as f64),
            Self::Start => Some(guess.start as f64),
            Self::PreEmphasis => Some(guess.pre_emphasis()).filter(|&value| value != 0.0),
            Self::RangeDb => match guess.log()?.dynamic_range_db {
                Auto::Is(db) => Some(db),
                Auto::Auto => None,
            },
            Self::LogOfAdd => guess.log().filter(|log| log.add > 0.0).map(|log| log.add.ln()),
        }
    }

    /// Sets the nearest value that is allowed.
    fn set(self, guess: &mut Guess, value: f64) {
        match self {
            Self::LowHz => guess.set_low_hz(value),
            Self::HighHz => guess.set_high_hz(value),
            Self::Length => {
                // An even change keeps the middle where it is.
                let change = 2.0 * ((value - guess.length as f64) / 2.0).round();
                guess.set_length(((guess.length as f64 + change) as usize).min(guess.fft()));
            }
            Self::Start => guess.start = value.clamp(-6e4, 6e4).round() as i64,
            Self::PreEmphasis if guess.config.signal.pre_emphasis == 0.0 => {
                guess.config.frame.pre_emphasis = value.clamp(0.0, 1.0);
            }
            Self::PreEmphasis => guess.config.signal.pre_emphasis = value.clamp(0.0, 1.0),
            Self::RangeDb => {
                guess.edit_log(|log| log.dynamic_range_db = Auto::Is(value.clamp(5.0, 400.0)))
            }
            Self::LogOfAdd => guess.edit_log(|log| log.add = value.clamp(-69.0, 30.0).exp()),
        }
    }

    /// A change that is small, and yet well above rounding.
    fn step(self, guess: &Guess) -> f64 {
        match self {
            Self::LowHz => 1.0,
            Self::HighHz => -guess.nyquist() / 2000.0,
            Self::Length => -2.0 * (guess.length / 200).max(1) as f64,
            Self::Start => (guess.length / 400).max(1) as f64,
            Self::PreEmphasis => -0.002,
            Self::RangeDb => -0.1,
            Self::LogOfAdd => 0.05,
        }
    }

    /// Usual values near the present one, and then that itself to ever more digits.
    fn round_values(self, guess: &Guess) -> Vec<f64> {
        let Some(value) = self.get(guess) else { return Vec::new() };
        let usual = match self {
            Self::LowHz => usual::LOWS_HZ.to_vec(),
            Self::HighHz => usual::highs_hz(guess.nyquist()),
            Self::PreEmphasis => usual::PRE_EMPHASES.to_vec(),
            Self::RangeDb => usual::RANGES_DB.to_vec(),
            Self::Length | Self::Start | Self::LogOfAdd => return Vec::new(),
        };
        distinct(nearest(usual, value, 2).into_iter().chain(roundings(value)))
    }
}

/// At most this many steps of Gauss and Newton: x += (JᵀWJ)⁻¹·JᵀW·r, shortened until it helps.
pub fn tune(probe: &Probe, mut fit: Fit, dials: &[Dial], steps: usize) -> Fit {
    for _ in 0..steps {
        let Some(changes) = least_squares(probe, &fit, dials) else { break };
        let moved = |share: f64| {
            let guess = fit.guess.with(|guess| {
                for &(dial, change) in &changes {
                    dial.set(guess, dial.get(guess).unwrap_or_default() + share * change);
                }
            });
            probe.fit(&guess).filter(|moved| moved.score < fit.score)
        };
        let Some(better) = [1.0, 0.4].into_iter().find_map(moved) else { break };
        let has_settled = fit.score - better.score < 0.02;
        fit = better;
        if has_settled {
            break;
        }
    }
    fit
}

fn least_squares(probe: &Probe, fit: &Fit, dials: &[Dial]) -> Option<Vec<(Dial, f64)>> {
    let weights = probe.weights(fit);
    let weighted =
        |residuals: &[f64]| Vec::from_iter(residuals.iter().zip(&weights).map(|(r, w)| r * w));
    let residuals = weighted(&fit.residuals);
    let turned = |dial: Dial, change: f64| {
        let value = dial.get(&fit.guess)?;
        let guess = fit.guess.with(|guess| dial.set(guess, value + change));
        let change = dial.get(&guess)? - value;
        (change != 0.0).then_some((guess, change))
    };
    let derivative = |&dial: &Dial| {
        let (guess, change) = turned(dial, dial.step(&fit.guess))?;
        let moved = weighted(&probe.fit(&guess)?.residuals);
        let falls: Vec<f64> =
            residuals.iter().zip(moved).map(|(old, new)| (old - new) / change).collect();
        (dot(&falls, &falls) > 0.0).then_some((dial, falls))
    };
    let mut free: Vec<(Dial, Vec<f64>)> = dials.par_iter().filter_map(derivative).collect();
    while !free.is_empty() {
        let damping = |i, j| if i == j { 1.0 + 1e-6 } else { 1.0 };
        let gram = DMatrix::from_fn(free.len(), free.len(), |i, j| {
            dot(&free[i].1, &free[j].1) * damping(i, j)
        });
        let pull = DVector::from_fn(free.len(), |i, _| dot(&free[i].1, &residuals));
        let changes = gram.cholesky()?.solve(&pull);
        // A dial that cannot make its change, at a bound or between two integers, leaves it to the
        // others.
        match (0..free.len()).find(|&i| turned(free[i].0, changes[i]).is_none()) {
            Some(stuck) => drop(free.remove(stuck)),
            None => {
                return Some(free.iter().map(|own| own.0).zip(changes.iter().copied()).collect());
            }
        }
    }
    None
}

/// The guess with each dial at its nearest usual value, and with each at two digits, even if that
/// fits worse. Keys that only make up for small errors are dropped.
pub fn snapped(guess: &Guess) -> Vec<Guess> {
    let mut usual = guess.clone();
    if usual.config.frame.sample_period == SamplePeriod::Htk {
        usual.set_sample_period(SamplePeriod::Exact);
    }
    let mut round = usual.clone();
    round.edit_log(|log| log.add = 0.0);
    for &dial in Dial::ALL {
        if let (Some(&value), Some(own)) = (dial.round_values(&usual).first(), dial.get(&round)) {
            dial.set(&mut usual, value);
            let is_usual = (value - own).abs() <= (rounded(own, 2) - own).abs();
            dial.set(&mut round, if is_usual { value } else { rounded(own, 2) });
        }
    }
    distinct([usual, round])
}

/// Gives each dial the roundest value that fits about as well.
pub fn round(probe: &Probe, mut fit: Fit, dials: &[Dial]) -> Fit {
    let bound = fit.as_good();
    for (i, &dial) in dials.iter().enumerate() {
        let attempt = |value| {
            let rounded = probe.fit(&fit.guess.with(|guess| dial.set(guess, value)))?;
            let steps = usize::from(rounded.score > bound);
            Some(tune(probe, rounded, &dials[i + 1..], steps))
                .filter(|rounded| rounded.score <= bound)
        };
        if let Some(rounded) = dial.round_values(&fit.guess).into_iter().find_map(attempt) {
            fit = rounded;
        }
    }
    fit
}
