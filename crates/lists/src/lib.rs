//! Corpora as they are distributed: lists, manifests, Kaldi's data files and tar shards.
//!
//! Each reader gives a [`Listing`] of entries. It opens no audio, and runs no command.

// `manifest` tells a file's layout. A `table`, a `headless` list and `json` all give rows of text,
// and `columns` makes an `entry` of each.

mod archives;
mod entry;
mod headless;
mod json;
mod kaldi;
pub mod kinds;
mod lhotse;
mod locate;
mod manifest;
pub mod naming;
mod options;
mod span;
pub mod spelling;
mod tables;

pub use cepstra_files::{Error, Result};

pub use self::archives::tar::{TarMember, TarReader};
pub use self::entry::{Entry, Listing, Source, split_offset};
pub use self::kaldi::{KaldiTable, read_kaldi_script};
pub use self::manifest::read_manifest;
pub use self::options::{ListOptions, TimeUnit};
pub use self::span::Span;

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
