use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use cepstra_files::{Error, Result};

use crate::span::Span;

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
    /// Its text in each of [`other_columns`](crate::ListOptions::other_columns). It is empty if the
    /// layout has no columns.
    pub cells: Box<[Option<String>]>,
}

impl Entry {
    /// A whole recording, of which nothing else is known.
    pub fn new(source: Source) -> Self {
        Self { source, id: None, speaker: None, label: None, span: None, cells: Box::default() }
    }

    pub(crate) fn bad_line(list: &Path, line: usize, reason: impl Display) -> Self {
        let reason = format!("line {line}: {reason}");
        Self::new(Source::Unusable { list: list.to_owned(), reason })
    }
}

/// Where audio comes from.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Source {
    /// A file.
    File(PathBuf),
    /// The output of a shell command. This crate never runs it.
    Command(String),
    /// Standard input.
    StandardInput,
    /// A recording inside another file, as in Kaldi's `wav.ark:17` or fairseq's `all.zip:17:3200`.
    Embedded {
        /// The file that holds it.
        file: PathBuf,
        /// Its first byte.
        offset: u64,
        /// Its number of bytes, unless its header has to tell.
        len: Option<u64>,
    },
    /// Nowhere, because its line is at fault.
    Unusable {
        /// The file that has the line.
        list: PathBuf,
        /// Which line it is, and what is wrong with it.
        reason: String,
    },
}

impl Source {
    /// The file that has the audio, if there is one.
    pub fn file(&self) -> Option<&Path> {
        match self {
            Self::File(file) | Self::Embedded { file, .. } => Some(file),
            _ => None,
        }
    }

    /// Fails if it is [`Unusable`](Self::Unusable).
    pub fn check(&self) -> Result<()> {
        match self {
            Self::Unusable { list, reason } => Err(Error::content(reason).in_file(list)),
            _ => Ok(()),
        }
    }
}

impl Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(path) | Self::Unusable { list: path, .. } => path.display().fmt(f),
            Self::Command(command) => write!(f, "{command} |"),
            Self::StandardInput => f.write_str("standard input"),
            Self::Embedded { file, offset, .. } => write!(f, "{}:{offset}", file.display()),
        }
    }
}

/// What a list holds.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Listing {
    /// One for each line, in order. That of a bad line has a [`Source::Unusable`].
    pub entries: Vec<Entry>,
    /// The folder that the list's paths start from, if it holds all the files.
    pub root: Option<PathBuf>,
    /// What the user should know of how the list was taken.
    pub notes: Vec<String>,
}

impl Listing {
    /// A file with no good line is no list, and its first line tells why.
    pub(crate) fn unless_all_bad(self) -> Result<Self> {
        let is_bad = |entry: &Entry| matches!(entry.source, Source::Unusable { .. });
        if self.entries.iter().all(is_bad) {
            self.entries.iter().try_for_each(|entry| entry.source.check())?;
        }
        Ok(self)
    }

    pub(crate) fn note(&mut self, note: String) {
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

/// The file and the offset in `archive:offset`.
pub fn split_offset(place: &str) -> Option<(&str, u64)> {
    let (archive, offset) = place.rsplit_once(':')?;
    Some((archive, offset.parse().ok()?))
}
