use std::fmt::{self, Display};
use std::path::{Path, PathBuf};

use cepstra_files::{Error, Result, require};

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
    /// The rate in Hz at which the list wants it, if the list states one.
    pub sample_rate: Option<u32>,
    /// Its text in each of [`other_columns`](crate::ListOptions::other_columns). It is empty if the
    /// layout has no columns.
    pub cells: Box<[Option<String>]>,
    /// Whether an annotation marks it, so that its name has its times even if it is the only one.
    pub(crate) is_interval: bool,
}

impl Entry {
    /// A whole recording, of which nothing else is known.
    pub fn new(source: Source) -> Self {
        Self {
            source,
            id: None,
            speaker: None,
            label: None,
            span: None,
            sample_rate: None,
            cells: Box::default(),
            is_interval: false,
        }
    }

    /// The rate at which it is wanted, if its recording has `own_rate`.
    pub fn rate(&self, own_rate: u32) -> Result<u32> {
        let rate = self.sample_rate.unwrap_or(own_rate);
        require!(
            rate == own_rate || !self.span.is_some_and(|span| span.is_in_samples()),
            "the list states {rate} Hz and the recording has {own_rate} Hz, so its times in samples \
             could count either; give them in seconds"
        );
        Ok(rate)
    }

    /// One that fails for `reason`, which is a fault in the file `list`.
    pub fn unusable(list: &Path, reason: impl Display) -> Self {
        Self::new(Source::Unusable { list: list.to_owned(), reason: reason.to_string() })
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
    /// A recording in a row of a Parquet file.
    Row {
        /// The file that holds it.
        file: PathBuf,
        /// The column of its bytes, counted from 0 among those that hold values.
        column: usize,
        /// Its row, counted from 0.
        row: usize,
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
            Self::File(file) | Self::Embedded { file, .. } | Self::Row { file, .. } => Some(file),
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
            Self::Row { file, row, .. } => write!(f, "row {row} in {}", file.display()),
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
