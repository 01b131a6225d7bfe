//! A job over many recordings: the runner behind `cepstra extract` and Python's `extract_files`.
//!
//! ```no_run
//! use cepstra_corpus::Options;
//! use cepstra_features::Preset;
//!
//! let mut options = Options::new(["data/train"], "feats/train.ark", Preset::KaldiFbank80.config());
//! options.resume = true;
//! let summary = cepstra_corpus::extract(&options, &())?;
//! for failure in &summary.failures {
//!     println!("{failure}");
//! }
//! # Ok::<(), cepstra_corpus::Error>(())
//! ```
//!
//! It prints nothing. A [`Progress`] hears of the work as it goes on.

mod error;
mod files;
mod inputs;
mod job;
mod options;
mod outputs;
mod progress;
mod reporter;
mod resuming;
mod settings;
mod work;

pub use cepstra_io::CmvnScope;

pub use self::error::{Error, Result};
pub use self::inputs::clips::{Clip, Clips, Loader};
pub use self::job::extract;
pub use self::options::{Options, Shard};
pub use self::progress::{Message, Pass, Progress, Severity, Summary};

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
