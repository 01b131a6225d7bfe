//! The same clips tested in several rounds, each with models that were trained anew.
//!
//! A model's luck is shared by all the clips that it tests, so a test over speakers misses it. If
//! the N clips' values under model k exceed their means over the R rounds by eₖ in all, then
//!
//! ```text
//! the variance of one round's mean = Σ (eₖ/N)² / (R − 1)
//! ```
//!
//! with a degree of freedom for each model beyond those of one round.

use std::collections::BTreeMap;

use cepstra_core::{Error, Result, check};

/// A value for each clip, such as 1 if it was recognised, in each of several rounds.
#[derive(Debug, Clone)]
pub struct Rounds {
    /// Each clip's mean over the rounds that are scored.
    pub(crate) means: Vec<f64>,
    /// The same over all rounds, which leaves less of the models' luck to be counted twice.
    pub(crate) usual: Vec<f64>,
    /// What chance in training adds to the variance of the mean over the clips.
    pub(crate) variance: f64,
    pub(crate) freedom: f64,
}

impl Rounds {
    /// `values[r][c]` is clip c's in round r, where the model `models[r][c]` tested it. The first
    /// `scored` rounds make the result, and any others only show how much training varies.
    pub fn new(values: &[Vec<f64>], models: &[Vec<usize>], scored: usize) -> Result<Self> {
        check::count("scored", scored, 1..=values.len())?;
        let clips = values[0].len();
        if models.len() != values.len() {
            return Err(Error::length("the list of rounds' models", models.len(), values.len()));
        }
        let mut lengths = values.iter().map(Vec::len).chain(models.iter().map(Vec::len));
        if let Some(len) = lengths.find(|&len| len != clips) {
            return Err(Error::length("a round's list of clips", len, clips));
        }
        values.iter().try_for_each(|round| check::finite(round))?;

        let mean_over = |rounds: &[Vec<f64>]| -> Vec<f64> {
            let sum = |clip: usize| rounds.iter().map(|round| round[clip]).sum::<f64>();
            (0..clips).map(|clip| sum(clip) / rounds.len() as f64).collect()
        };
        let usual = mean_over(values);
        let mut excesses: BTreeMap<[usize; 2], f64> = BTreeMap::new();
        for (round, (values, models)) in values.iter().zip(models).enumerate() {
            for clip in 0..clips {
                *excesses.entry([round, models[clip]]).or_default() += values[clip] - usual[clip];
            }
        }
        let squares: f64 = excesses.values().map(|excess| (excess / clips as f64).powi(2)).sum();
        let later_rounds = (values.len() as f64 - 1.0).max(1.0);
        Ok(Self {
            means: mean_over(&values[..scored]),
            usual,
            variance: squares / later_rounds / scored as f64,
            freedom: excesses.len() as f64 * later_rounds / values.len() as f64,
        })
    }
}
