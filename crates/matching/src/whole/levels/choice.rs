//! Of many guesses that fit about as well, the plainest.

use crate::numbers::first_good;
use crate::shape::fit::Fit;
use crate::shape::guess::Guess;
use crate::shape::probe::Probe;

/// A plainer choice may leave twice the variance of the best.
const SLACK: f64 = std::f64::consts::LN_2;

/// A guess, how far it is from plain, and how badly it fits.
pub struct Choice {
    guess: Guess,
    cost: f64,
    score: f64,
}

pub struct Chooser<'a> {
    pub probe: &'a Probe<'a>,
    /// The fit with a free line for each column, which no choice of levels can much improve on.
    pub shape: &'a Fit,
}

impl Chooser<'_> {
    /// The score is the logarithm of how much more variance the columns have left than free lines
    /// leave. One bad column shows in it.
    pub fn choice(&self, guess: Guess, cost: f64, variances: impl Iterator<Item = f64>) -> Choice {
        let columns = self.probe.columns.iter().zip(&self.shape.lines);
        let ratios = variances.zip(columns).map(|(variance, (column, line))| {
            (variance + column.noise) / (line.around_line + column.noise)
        });
        let score = (ratios.sum::<f64>() / self.probe.columns.len() as f64).ln();
        Choice { guess, cost, score }
    }
}

pub fn plainest(mut choices: Vec<Choice>) -> Option<Guess> {
    choices.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    first_good(choices, SLACK, |choice| choice.score).map(|choice| choice.guess)
}
