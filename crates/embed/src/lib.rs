//! What the C library and the WebAssembly package have in common: a front-end made from text, and
//! streams that convert and resample their input as the command does.
//!
//! It serves those two crates, and may change in any release.

mod config;
mod error;
mod feed;
mod front_end;
mod samples;

pub use config::read_config;
pub use error::{Error, Result};
pub use feed::{Feed, Holding};
pub use front_end::FrontEnd;
pub use samples::Samples;
