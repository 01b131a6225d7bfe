use cepstra_core::Auto;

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
    /// Auto picks 0.1, 0.3, 0.8, 2 or 5 by training on half of the training speakers and testing on
    /// the rest.
    pub variance_floor: Auto<f64>,
    /// Whether one state of silence, shared by all words, may come before and after a word.
    pub silence: bool,
}

impl Default for HmmConfig {
    fn default() -> Self {
        Self { states: 10, mixtures: 4, iterations: 4, variance_floor: Auto::Auto, silence: true }
    }
}
