//! Lists of recordings: plain lists, CSV manifests and Kaldi's data files.

mod kaldi;
mod manifest;
pub mod naming;

use std::path::{Path, PathBuf};

pub use self::kaldi::{read_utt2spk, read_wav_scp};
pub use self::manifest::read_list;

/// One utterance of a list.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// Where its audio comes from.
    pub source: Source,
    /// Its id, if the list gives one.
    pub id: Option<String>,
    /// Its speaker, if the list gives one.
    pub speaker: Option<String>,
    /// Its label, if the list gives one.
    pub label: Option<String>,
    /// The part of the recording that it is, if not the whole.
    pub span: Option<Span>,
}

impl Entry {
    /// A whole recording, of which nothing else is known.
    pub fn new(source: Source) -> Self {
        Self { source, id: None, speaker: None, label: None, span: None }
    }
}

/// Where audio comes from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// A file.
    File(PathBuf),
    /// The output of a shell command. This crate never runs it.
    Command(String),
    /// Standard input.
    StandardInput,
}

/// A part of a recording.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// The start in seconds.
    pub start: f64,
    /// The end in seconds, unless it is the recording's own.
    pub end: Option<f64>,
    /// The channel, counted from 0, if the list names one.
    pub channel: Option<usize>,
}

/// The file that a list means by `name`: the first that exists when `name` is taken from each of
/// `folders`, also with Windows's separators turned.
fn locate(name: &str, folders: [&Path; 2]) -> PathBuf {
    let turned = name.replace('\\', "/");
    let mut candidates =
        [name, &turned].into_iter().flat_map(|name| folders.map(|folder| folder.join(name)));
    candidates.find(|path| path.exists()).unwrap_or_else(|| folders[0].join(name))
}
