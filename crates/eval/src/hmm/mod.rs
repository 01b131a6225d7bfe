//! Whole-word hidden Markov models with mixtures of diagonal Gaussians.

mod emissions;
mod mixture;
mod training;
mod viterbi;

use cepstra_core::{Result, Transform, check};

use self::mixture::State;
use crate::recogniser::check_examples;
use crate::{Example, Recogniser, Utterance};

/// One left-to-right model for each word, with no skips, trained by Viterbi alignment.
///
/// Training starts from equal segments of each utterance's word and one Gaussian a state, and
/// splits the heaviest Gaussians until there are enough. An utterance with fewer frames than a
/// word has states is stretched by repeating frames.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HmmConfig {
    /// The number of states in a word.
    pub states: usize,
    /// The number of Gaussians in a state.
    pub mixtures: usize,
    /// The number of alignments after each split.
    pub iterations: usize,
    /// The least variance, as a share of the training data's, so that no front-end's scale matters.
    pub variance_floor: f64,
    /// Whether one state of silence, shared by all words, may come before and after a word.
    pub silence: bool,
}

impl Default for HmmConfig {
    fn default() -> Self {
        Self { states: 10, mixtures: 4, iterations: 4, variance_floor: 0.1, silence: true }
    }
}

/// A trained [`HmmConfig`].
#[derive(Debug, Clone)]
pub struct Hmm {
    states_per_word: usize,
    /// Word after word, and then the silence if there is one.
    states: Vec<State>,
    words: usize,
    scaling: Scaling,
    emissions: Transform<f32>,
}

impl HmmConfig {
    /// Fits the models on `examples` alone.
    pub fn train(&self, examples: &[Example]) -> Result<Hmm> {
        let (words, frame_len) = check_examples(examples)?;
        check::count("states", self.states, 1..=100)?;
        check::count("mixtures", self.mixtures, 1..=64)?;
        check::count("iterations", self.iterations, 1..=100)?;
        check::number("variance_floor", self.variance_floor, 1e-4..=10.0)?;
        let scaling = Scaling::fit(examples, frame_len);
        let states = training::train(self, examples, words, &scaling)?;
        let emissions = emissions::build(&states.iter().collect::<Vec<_>>())?;
        Ok(Hmm { states_per_word: self.states, states, words, scaling, emissions })
    }
}

impl Recogniser for Hmm {
    fn scores(&self, utterance: &Utterance) -> Result<Vec<f64>> {
        utterance.check(self.scaling.means.len())?;
        let emissions =
            self.emissions.clone().apply(&self.scaling.apply(utterance, self.states_per_word))?;
        let silence = self.words * self.states_per_word;
        let score = |word: usize| {
            let chain = viterbi::Chain::new(
                word * self.states_per_word..(word + 1) * self.states_per_word,
                (silence < self.states.len()).then_some(silence),
                |state| self.states[state].stay,
            );
            chain.best_path(&emissions, self.states.len(), None)
        };
        Ok((0..self.words).map(score).collect())
    }
}

/// Takes each value to zero mean and unit variance over the training data.
#[derive(Debug, Clone)]
struct Scaling {
    means: Vec<f32>,
    scales: Vec<f32>,
}

impl Scaling {
    fn fit(examples: &[Example], frame_len: usize) -> Self {
        let (mut sums, mut count) = (vec![(0.0, 0.0); frame_len], 0.0);
        for frame in examples.iter().flat_map(|example| example.utterance.features.frames()) {
            sums.iter_mut().zip(frame).for_each(|(sums, &x)| {
                *sums = (sums.0 + f64::from(x), sums.1 + f64::from(x).powi(2))
            });
            count += 1.0;
        }
        let moments = sums.into_iter().map(|(sum, squares): (f64, f64)| {
            (sum / count, squares / count - (sum / count).powi(2))
        });
        let (means, scales) = moments
            .map(|(mean, variance)| {
                (mean as f32, if variance > 1e-20 { variance.sqrt().recip() as f32 } else { 0.0 })
            })
            .unzip();
        Self { means, scales }
    }

    /// The scaled frames, stretched to at least `least` of them.
    fn apply(&self, utterance: &Utterance, least: usize) -> Vec<f32> {
        let (frames, len) = (utterance.features.frame_count(), self.means.len());
        let mut scaled = Vec::with_capacity(frames.max(least) * len);
        for t in 0..frames.max(least) {
            let frame =
                &utterance.features.as_slice()[t * frames / frames.max(least) * len..][..len];
            // The limit keeps squares finite for test data unlike any in training.
            scaled.extend(
                frame
                    .iter()
                    .zip(&self.means)
                    .zip(&self.scales)
                    .map(|((x, mean), scale)| ((x - mean) * scale).clamp(-1e4, 1e4)),
            );
        }
        scaled
    }
}
