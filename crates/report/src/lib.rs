//! Plots, and the tables and the HTML report of a comparison.

#![allow(missing_docs)]

mod folder;
mod page;
pub mod plot;
mod tables;

pub use self::folder::{check_folder, save};
pub use self::tables::ranking;
