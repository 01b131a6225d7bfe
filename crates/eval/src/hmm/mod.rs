//! Whole-word hidden Markov models with mixtures of diagonal Gaussians.

mod config;
mod emissions;
mod mixture;
mod mllr;
mod scaling;
mod training;
mod viterbi;

use cepstra_core::{Auto, Result, Transform, check};
use rayon::prelude::*;

pub use self::config::HmmConfig;
use self::mixture::State;
pub use self::mllr::RegressionClasses;
use self::scaling::Scaling;
use crate::recogniser::{best, check_examples};
use crate::{Example, Recogniser, Utterance, assign_folds};

/// A trained [`HmmConfig`].
#[derive(Debug, Clone)]
pub struct Hmm {
    config: HmmConfig,
    /// Word after word, and then the silence if there is one.
    states: Vec<State>,
    words: usize,
    variance_floor: f64,
    scaling: Scaling,
    emissions: Transform<f32>,
}

impl HmmConfig {
    /// Fits the models on `examples` alone.
    ///
    /// Each example is frames × values. Their numbers of frames may differ, but not their values
    /// per frame. The model has a word for each label from 0 to the highest, and is a
    /// [`Recogniser`].
    ///
    /// # Errors
    ///
    /// - [`Error::Length`](crate::Error::Length) if there are no examples, one has no frames, or
    ///   their values per frame differ.
    /// - [`Error::Sample`](crate::Error::Sample) if a value is NaN or infinite.
    /// - [`Error::Parameter`](crate::Error::Parameter) if a label below the highest has no example,
    ///   or a field is out of range.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_eval::{Example, Features, HmmConfig, Recogniser, Utterance};
    ///
    /// let word = |values: Vec<f32>| Features::new(values, 1).map(Utterance::whole);
    /// let rising = word((0..30).map(|t| t as f32).collect())?;
    /// let falling = word((0..30).map(|t| 29.0 - t as f32).collect())?;
    /// let examples = [Example::new(&rising, 0, 0), Example::new(&falling, 1, 0)];
    /// let model = HmmConfig::default().train(&examples)?;
    ///
    /// // The rising word, spoken half as fast.
    /// let slow = word((0..60).map(|t| 0.5 * t as f32).collect())?;
    /// assert_eq!(model.scores(&slow)?.len(), 2);
    /// assert_eq!(model.recognise(&slow)?, 0);
    /// # Ok::<(), cepstra_eval::Error>(())
    /// ```
    pub fn train(&self, examples: &[Example]) -> Result<Hmm> {
        let (words, _) = check_examples(examples)?;
        check::count("states", self.states, 1..=100)?;
        check::count("mixtures", self.mixtures, 1..=64)?;
        check::count("iterations", self.iterations, 1..=100)?;
        let floor = match self.variance_floor {
            Auto::Is(floor) => floor,
            Auto::Auto => self.choose_floor(examples),
        };
        check::number("variance_floor", floor, 1e-4..=10.0)?;
        let scaling = Scaling::fit(examples);
        let states = training::train(self, floor, examples, words, &scaling)?;
        let emissions = emissions::build(&states.iter().collect::<Vec<_>>())?;
        Ok(Hmm { config: self.clone(), states, words, variance_floor: floor, scaling, emissions })
    }

    /// Few speakers call for broad Gaussians. Where a half lacks a label, nothing can be validated,
    /// and the first floor is taken.
    fn choose_floor(&self, examples: &[Example]) -> f64 {
        const FLOORS: [f64; 5] = [0.1, 0.3, 0.8, 2.0, 5.0];
        let folds =
            assign_folds(&examples.iter().map(|example| example.speaker).collect::<Vec<_>>(), 2)
                .unwrap_or_default();
        let half = |fold| {
            examples
                .iter()
                .zip(&folds)
                .filter(|(_, own)| **own == fold)
                .map(|(example, _)| *example)
                .collect::<Vec<_>>()
        };
        let correct = |floor: f64, trained: usize| {
            let Ok(model) =
                (Self { variance_floor: Auto::Is(floor), ..self.clone() }).train(&half(trained))
            else {
                return 0.0;
            };
            half(1 - trained)
                .iter()
                .filter(|example| model.recognise(example.utterance) == Ok(example.label))
                .count() as f64
        };
        FLOORS[best(
            FLOORS
                .par_iter()
                .map(|&floor| correct(floor, 0) + correct(floor, 1))
                .collect::<Vec<_>>(),
        )]
    }
}

impl Hmm {
    /// The variance floor that was given or chosen.
    pub fn variance_floor(&self) -> f64 {
        self.variance_floor
    }

    /// The log-likelihood of the best path through one word's model.
    pub fn log_likelihood(&self, utterance: &Utterance, label: usize) -> Result<f64> {
        Ok(self.best_path(utterance, label)?.0)
    }

    /// Each frame's state on that path, numbered over all words, with the silence last.
    pub fn align(&self, utterance: &Utterance, label: usize) -> Result<Vec<usize>> {
        let (path, frames) =
            (self.best_path(utterance, label)?.1, utterance.features.frame_count());
        Ok((0..frames).map(|t| path[t * path.len() / frames]).collect())
    }

    /// The mean of every Gaussian, state after state, in the features' own units.
    pub fn means(&self) -> Vec<Vec<f64>> {
        let Scaling { means, scales } = &self.scaling;
        let unscaled = |i: usize, mean: f64| {
            f64::from(means[i]) + if scales[i] > 0.0 { mean / f64::from(scales[i]) } else { 0.0 }
        };
        let gaussians = self.states.iter().flat_map(|state| &state.gaussians);
        gaussians
            .map(|gaussian| {
                gaussian.means.iter().enumerate().map(|(i, &mean)| unscaled(i, mean)).collect()
            })
            .collect()
    }

    /// The variances of every Gaussian, in the order and the units of [`means`](Self::means).
    pub fn variances(&self) -> Vec<Vec<f64>> {
        let unscaled = |(variance, &scale): (&f64, &f32)| {
            if scale > 0.0 { variance / f64::from(scale).powi(2) } else { 0.0 }
        };
        let gaussians = self.states.iter().flat_map(|state| &state.gaussians);
        gaussians
            .map(|own| own.variances.iter().zip(&self.scaling.scales).map(unscaled).collect())
            .collect()
    }

    fn best_path(&self, utterance: &Utterance, label: usize) -> Result<(f64, Vec<usize>)> {
        let (indices, values) = self.prepare(utterance, label)?;
        let states: Vec<&State> = indices.iter().map(|&index| &self.states[index]).collect();
        let (emissions, mut path) = (emissions::build(&states)?.apply(&values)?, Vec::new());
        let chain = viterbi::Chain::new(
            0..self.config.states,
            self.config.silence.then_some(self.config.states),
            |state| states[state].stay,
        );
        let score = chain.best_path(&emissions, states.len(), Some(&mut path));
        Ok((score, path.into_iter().map(|state| indices[state]).collect()))
    }

    /// The states of a word and then the silence, and the utterance's scaled frames.
    fn prepare(&self, utterance: &Utterance, label: usize) -> Result<(Vec<usize>, Vec<f32>)> {
        utterance.check(self.scaling.means.len()).and(check::count(
            "label",
            label,
            0..=self.words - 1,
        ))?;
        Ok((
            self.word(label).chain(self.silence()).collect(),
            self.scaling.apply(utterance, self.config.states),
        ))
    }

    fn word(&self, label: usize) -> std::ops::Range<usize> {
        label * self.config.states..(label + 1) * self.config.states
    }

    fn silence(&self) -> Option<usize> {
        self.config.silence.then_some(self.states.len() - 1)
    }
}

impl Recogniser for Hmm {
    fn scores(&self, utterance: &Utterance) -> Result<Vec<f64>> {
        let emissions = self.emissions.clone().apply(&self.prepare(utterance, 0)?.1)?;
        let chain = |label| {
            viterbi::Chain::new(self.word(label), self.silence(), |state| self.states[state].stay)
        };
        Ok((0..self.words)
            .map(|label| chain(label).best_path(&emissions, self.states.len(), None))
            .collect())
    }
}
