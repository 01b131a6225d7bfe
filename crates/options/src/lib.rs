//! Options that are declared once. A library writes its struct within [`declare!`]. The command's
//! flags, Python's keywords and a run's saved record are then made from its [`Declaration`]s.
//!
//! A library's messages name an option as `` `Options::time_unit` ``, or with a value as
//! `` `Options::time_unit = ms` ``. Each face passes them through [`respell`].

mod declaration;
mod macros;
mod mention;
mod value;

pub use self::declaration::{Declaration, Declared, Given, Refusal};
pub use self::mention::respell;
pub use self::value::{Field, Kind, Value};

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
