//! What people look at: plots of front-ends, and the tables and the HTML report of a comparison.
//!
//! ```no_run
//! let options = cepstra_experiment::Options::new(["words.csv"]);
//! let results = cepstra_experiment::compare(&options, &())?;
//! println!("{}", cepstra_report::answer(&results));
//! cepstra_report::save(&results, "report", &())?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! It prints nothing, and needs no font or program beside itself.

mod answer;
mod error;
mod folder;
mod names;
mod page;
mod plot;
mod summary;
mod table;
mod tables;

pub use self::answer::answer;
pub use self::error::{Error, Result};
pub use self::folder::{check_folder, save};
pub use self::page::page;
pub use self::plot::{Plot, Recording};
pub use self::summary::summary;
pub use self::table::{Cell, Table};
pub use self::tables::tables;

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
