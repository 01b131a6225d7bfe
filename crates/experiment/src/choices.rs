//! The options that are one of a few words.

use std::ffi::OsStr;

use cepstra_options::{Kind, Value, choice};

choice! {
    /// What is recognised.
    pub enum Task {
        /// The word or fixed phrase in each clip.
        Word = "word",
        /// Who speaks it.
        Speaker = "speaker",
    }
}

choice! {
    /// What does the recognising.
    pub enum RecogniserKind {
        /// A GMM-HMM for each label, on features with two orders of deltas.
        Hmm = "hmm",
        /// Li and Chang's Bayes rule, on the features as they are.
        Bayes = "bayes",
    }
}

choice! {
    /// The measure that finds the word in a clip.
    pub enum EndpointMeasure {
        /// The sum of the differences between neighbouring samples.
        Differences = "differences",
        /// The variance of the samples.
        Variance = "variance",
    }
}

choice! {
    /// The difference between frames by which the Bayes rule finds the steady ones.
    pub enum Criterion {
        /// The sum of absolute differences.
        Absolute = "absolute",
        /// The sum of squared differences.
        Squared = "squared",
    }
}

choice! {
    /// A step of adaptation to each test speaker.
    pub enum Adapt {
        /// The likeliest LP or MVDR model order.
        Order = "order",
        /// The likeliest warp of the filterbank.
        Vtln = "vtln",
        /// A linear transform of the model's means.
        Mllr = "mllr",
        /// The same, and then a scaling of its variances.
        MllrVariances = "mllr-variances",
    }
}

choice! {
    /// From which stage on each speaker has an order of their own.
    pub enum OrderIn {
        /// Test speakers only.
        Test = "test",
        /// Training speakers too, and the model is adapted to their features by MLLR.
        Adaptation = "adaptation",
        /// Training speakers too, and the model is trained again on their features.
        Training = "training",
    }
}

/// How many folds to make.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Folds {
    /// This many.
    Count(usize),
    /// One for each speaker: `speakers`.
    OnePerSpeaker,
}

impl Value for Folds {
    const KIND: Kind = Kind::CountOr("speakers");

    fn read(text: &OsStr) -> Result<Self, String> {
        if text == "speakers" {
            return Ok(Self::OnePerSpeaker);
        }
        usize::read(text).map(Self::Count).or(Err("a number, or speakers".into()))
    }

    fn text(&self) -> String {
        match self {
            Self::Count(count) => count.text(),
            Self::OnePerSpeaker => "speakers".into(),
        }
    }
}
