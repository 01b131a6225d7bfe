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
mod facts;
mod files;
mod front_ends;
mod inputs;
mod job;
mod lookup;
mod options;
mod outputs;
mod progress;
mod reporter;
mod resuming;
mod settings;
mod spelling;
mod work;

pub use self::error::{Error, Result};
pub use self::job::extract;
pub use self::options::{CmvnScope, Options, Shard};
pub use self::progress::{Message, Pass, Progress, Severity, Summary};

/// What our other crates have in common with this one. It may change in any release.
#[doc(hidden)]
pub mod shared {
    pub use crate::facts::describe;
    pub use crate::files::{check_spared, save};
    pub use crate::front_ends::{
        all_named, apply_settings, file_named, join, join_named, named, order_of,
    };
    pub use crate::inputs::clips::{Clip, Clips, Loader};
    pub use crate::inputs::scan::scan;
    pub use crate::lookup::features_of;
    pub use crate::spelling::{canonical, look_alikes, table_key};
}

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
