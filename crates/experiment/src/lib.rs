//! Which front-end is best on these recordings? The engine behind `cepstra compare` and Python's
//! `cepstra.compare`.
//!
//! ```no_run
//! let mut options = cepstra_experiment::Options::new(["words.csv"]);
//! options.presets = vec!["mfcc".into(), "rplp".into()];
//! options.noise = vec!["white".into()];
//! let results = cepstra_experiment::compare(&options, &())?;
//! for lead in results.leads() {
//!     let other = &results.front_ends[lead.worse].name;
//!     println!("{} leads {other} by {:.1}, p = {:.3}", results.front_ends[0].name, lead.points, lead.p);
//! }
//! # Ok::<(), cepstra_experiment::Error>(())
//! ```
//!
//! It prints and writes nothing. A [`Progress`] hears of the work, and `cepstra-report` turns the
//! [`Results`] into tables and a page.

mod adaptation;
mod analysis;
mod candidates;
mod category;
mod caveats;
mod choices;
mod comparison;
mod corpus;
mod distortion;
mod error;
mod extraction;
mod folds;
mod listing;
mod memory;
mod messages;
mod model;
mod options;
mod pattern;
mod projection;
mod protocol;
mod recognition;
mod results;
mod rounds;
mod row;
mod split;
mod trials;

pub use cepstra_corpus::{Message, Pass, Progress, Severity};

pub use self::choices::{Adapt, Criterion, EndpointMeasure, Folds, OrderIn, RecogniserKind, Task};
pub use self::comparison::compare;
pub use self::error::{Error, Result};
pub use self::options::Options;
pub use self::results::{
    Category, Choice, Clip, Condition, Deviations, Difference, Division, FrontEnd, Protocol,
    Results, Round, Score, Setting, Trial,
};

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
