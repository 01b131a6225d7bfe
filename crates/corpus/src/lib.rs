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

mod archive;
mod archive_paths;
mod assignments;
mod claim;
mod clips;
mod cmvn;
mod destination;
mod earlier;
mod error;
mod facts;
mod files;
mod fingerprint;
mod folder;
mod front_ends;
mod inputs;
mod job;
mod ledger;
mod lookup;
mod members;
mod opened;
mod opening;
mod options;
mod ordered;
mod partial;
mod progress;
mod rate;
mod recipe;
mod record;
mod reporter;
mod resume;
mod runner;
mod scan;
mod schedule;
mod settings;
mod shelf;
mod spelling;
mod spool;
mod stale;
mod statistics;
mod stream;
mod tables;
mod utterance;
mod worker;
mod writing;

pub use self::error::{Error, Result};
pub use self::job::extract;
pub use self::options::{CmvnScope, Options, Shard};
pub use self::progress::{Message, Pass, Progress, Severity, Summary};

/// What our other crates have in common with this one. It may change in any release.
#[doc(hidden)]
pub mod shared {
    pub use crate::clips::{Clip, Clips, Loader};
    pub use crate::facts::describe;
    pub use crate::files::{check_spared, save};
    pub use crate::front_ends::{
        all_named, apply_settings, file_named, join, join_named, named, order_of,
    };
    pub use crate::lookup::features_of;
    pub use crate::scan::scan;
    pub use crate::spelling::{canonical, look_alikes, table_key};
}

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
