//! What it takes to compare speech front-ends: two isolated-word recognisers, folds that never
//! share a speaker, noise at an exact SNR, speaker adaptation, and statistics.
//!
//! ```
//! use cepstra_eval::{Example, Features, HmmConfig, Recogniser, Utterance};
//!
//! let ramp = |slope: f32| {
//!     let values = (0..30).map(|t| slope * t as f32).collect();
//!     Features::new(values, 1).map(Utterance::whole)
//! };
//! let rising = ramp(1.0)?;
//! let falling = ramp(-1.0)?;
//! let examples = [Example::new(&rising, 0, 0), Example::new(&falling, 1, 0)];
//! let model = HmmConfig::default().train(&examples)?;
//! assert_eq!(model.recognise(&ramp(-0.9)?)?, 1);
//! # Ok::<(), cepstra_eval::Error>(())
//! ```
//!
//! Training uses `rayon`'s threads, and gives the same model for any number of them.

mod bayes;
mod channel;
mod deviation;
mod folds;
mod hmm;
mod jackknife;
mod lda;
mod noise;
mod recogniser;
mod rounds;
mod selection;
pub mod statistics;

pub use bayes::{Bayes, BayesConfig, Criterion};
pub use cepstra_core::{Auto, Error, Features, Result};
pub use channel::convolve;
pub use deviation::{BandDeviation, CepstralDeviation};
pub use folds::assign_folds;
pub use hmm::{Hmm, HmmConfig, RegressionClasses};
pub use lda::Lda;
pub use noise::Noise;
pub use recogniser::{Example, Recogniser, Utterance};
pub use selection::{Likelihood, select};

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
