//! How well a guess fits a probe. Each column gets a line of its own from our values to theirs.
//! That hides the sample scale, the logarithm's unit, the lifter and any normalisation, which are
//! read from the lines afterwards.

use crate::numbers::{deviation, dot, is_constant, mean};
use crate::shape::guess::Guess;
use crate::theirs::reading::Reading;

/// The variance that rounding in `f32` leaves, as a share of a column's own.
const ROUNDING: f64 = 1e-9;

#[derive(Clone)]
pub struct Fit {
    pub guess: Guess,
    /// The mean of the columns' [scores](Column::score), each with its best line.
    pub score: f64,
    /// The score of the worst column alone.
    pub worst: f64,
    pub lines: Vec<Line>,
    /// What the lines leave, column after column.
    pub residuals: Vec<f64>,
}

impl Fit {
    /// Whether only rounding is left.
    pub fn is_exact(&self) -> bool {
        self.score < 0.25 && self.worst < 3.0
    }

    /// The highest score that is about as good. The more is left unexplained, the less the last
    /// digits of a value mean.
    pub fn as_good(&self) -> f64 {
        self.score + (0.03 * self.score).clamp(0.05, 0.2)
    }
}

/// How one of our columns bears on theirs, in their deviations.
#[derive(Clone, Copy)]
pub struct Line {
    /// Their value for each unit of ours.
    pub slope: f64,
    /// Their mean less ours.
    pub gap: f64,
    /// The variance that the best line leaves.
    pub around_line: f64,
    /// The variance of their values less ours.
    pub around_gap: f64,
}

/// One of their columns, in a probe's frames.
pub struct Column {
    pub index: usize,
    mean: f64,
    pub deviation: f64,
    /// Its values, with a mean of 0 and a variance of 1.
    standard: Vec<f64>,
    /// The variance of their rounding.
    pub noise: f64,
}

impl Column {
    /// None if the values do not vary.
    pub fn new(index: usize, values: &[f64], reading: &Reading) -> Option<Self> {
        if is_constant(values) {
            return None;
        }
        let mean = mean(values);
        let deviation = deviation(values);
        let steps = values.iter().map(|&value| (reading.step(value) / deviation).powi(2));
        let noise = ROUNDING + steps.sum::<f64>() / values.len() as f64 / 12.0;
        let standard = values.iter().map(|value| (value - mean) / deviation).collect();
        Some(Self { index, mean, deviation, standard, noise })
    }

    /// ln(1 + variance left / variance of rounding): near 0 for a match, and about 20 for no
    /// likeness. In a mean of these, columns that match count even while others do not.
    pub fn score(&self, variance: f64) -> f64 {
        (variance / self.noise).ln_1p()
    }

    /// The best line from `ours` to these values. It leaves its residuals in `ours`.
    pub fn line(&self, ours: &mut [f64], may_fall: bool) -> Line {
        let count = ours.len() as f64;
        let mean = mean(ours);
        ours.iter_mut().for_each(|value| *value -= mean);
        let variance = dot(ours, ours) / count;
        let covariance = dot(ours, &self.standard) / count;
        let is_sound = variance > 1e-12 * mean * mean && (covariance > 0.0 || may_fall);
        let slope = if is_sound { covariance / variance } else { 0.0 };
        for (value, theirs) in ours.iter_mut().zip(&self.standard) {
            *value = theirs - slope * *value;
        }
        let around_line = dot(ours, ours) / count;
        let unit = self.deviation.recip();
        let around_gap = if is_sound {
            around_line + (slope - unit).powi(2) * variance
        } else {
            1.0 + unit * (unit * variance - 2.0 * covariance)
        };
        Line { slope: slope / unit, gap: (self.mean - mean) * unit, around_line, around_gap }
    }
}
