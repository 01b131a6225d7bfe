//! The options that are one of a few words.

use std::str::FromStr;

use anyhow::anyhow;

use crate::error::{Error, Result};

/// An enum whose variants are parsed from, and shown as, the command's words.
macro_rules! choice {
    (#[doc = $doc:literal] $name:ident { $(#[doc = $help:literal] $variant:ident $word:literal,)+ }) => {
        #[doc = $doc]
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $(#[doc = $help] $variant,)+
        }

        impl $name {
            /// The word for each variant, and what it means.
            pub const WORDS: &[(&str, &str)] = &[$(($word, $help.trim_ascii()),)+];

            /// The command's word for it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(word: &str) -> Result<Self> {
                match word {
                    $($word => Ok(Self::$variant),)+
                    _ => Err(Error::wrong_call(anyhow!(
                        "`{word}` is not one of {}",
                        [$($word),+].join(", ")
                    ))),
                }
            }
        }
    };
}

choice! {
    /// What is recognised.
    Task {
        /// The word or fixed phrase in each clip.
        Word "word",
        /// Who speaks it.
        Speaker "speaker",
    }
}

choice! {
    /// What does the recognising.
    RecogniserKind {
        /// A GMM-HMM for each label, on features with two orders of deltas.
        Hmm "hmm",
        /// Li and Chang's Bayes rule, on the features as they are.
        Bayes "bayes",
    }
}

choice! {
    /// The measure that finds the word in a clip.
    EndpointMeasure {
        /// The sum of the differences between neighbouring samples.
        Differences "differences",
        /// The variance of the samples.
        Variance "variance",
    }
}

choice! {
    /// The difference between frames by which the Bayes rule finds the steady ones.
    Criterion {
        /// The sum of absolute differences.
        Absolute "absolute",
        /// The sum of squared differences.
        Squared "squared",
    }
}

choice! {
    /// A step of adaptation to each test speaker.
    Adapt {
        /// The likeliest LP or MVDR model order.
        Order "order",
        /// The likeliest warp of the filterbank.
        Vtln "vtln",
        /// A linear transform of the model's means.
        Mllr "mllr",
        /// The same, and then a scaling of its variances.
        MllrVariances "mllr-variances",
    }
}

choice! {
    /// From which stage on each speaker has an order of their own.
    OrderIn {
        /// Test speakers only.
        Test "test",
        /// Training speakers too, and the model is adapted to their features by MLLR.
        Adaptation "adaptation",
        /// Training speakers too, and the model is trained again on their features.
        Training "training",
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

impl FromStr for Folds {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text == "speakers" {
            return Ok(Self::OnePerSpeaker);
        }
        let count = text.parse().map_err(|_| anyhow!("expected a number, or `speakers`"));
        count.map(Self::Count).map_err(Error::wrong_call)
    }
}
