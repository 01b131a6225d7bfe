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
mod destination;
mod error;
mod files;
mod folder;
mod inputs;
mod job;
mod options;
mod ordered;
mod progress;
mod rates;
mod record;
mod reporter;
mod resume;
mod runner;
mod scan;
mod settings;
mod spelling;
mod spool;
mod statistics;
mod stream;
mod utterance;
mod worker;

pub use self::error::{Error, Result};
pub use self::job::extract;
pub use self::options::{CmvnScope, Options, Shard};
pub use self::progress::{Level, Message, Pass, Progress, Summary};

/// What our other crates have in common with this one. It may change in any release.
#[doc(hidden)]
pub mod shared {
    pub use crate::files::{check_spared, has_extension, save};
    pub use crate::rates::{build_at_any_rate, build_near};
    pub use crate::scan::scan;
    pub use crate::spelling::{canonical, look_alikes};
}
