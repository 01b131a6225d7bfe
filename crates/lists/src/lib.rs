//! Corpora as they are distributed: lists, manifests, annotations, Kaldi's data files, Parquet, and
//! tar and zip files.
//!
//! Each reader gives a [`Listing`] of entries. It opens no audio, and runs no command.

// `manifest` tells a file's layout. Text with a header, a `headless` list, `json` and `parquet` all
// give `tables`, whose rows become entries. `annotations` give intervals, which do too.

mod annotations;
mod archives;
mod entry;
mod headless;
mod json;
mod kaldi;
pub mod kinds;
mod lhotse;
mod list;
mod locate;
mod manifest;
pub mod naming;
mod options;
#[cfg(feature = "parquet")]
mod parquet;
mod span;
pub mod spelling;
mod tables;

pub use cepstra_files::{Error, Result};

pub use self::archives::member::{Archive, Member};
pub use self::archives::open_archive;
pub use self::archives::tar::TarReader;
pub use self::entry::{Entry, Listing, Source, split_offset};
pub use self::kaldi::{KaldiTable, read_kaldi_script};
pub use self::manifest::read_manifest;
pub use self::options::{ListOptions, TimeUnit};
#[cfg(feature = "parquet")]
pub use self::parquet::{ParquetAudio, holds_audio};
pub use self::span::Span;

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
