use std::str::FromStr;

use cepstra_files::Error;

use crate::raw::RawFormat;

/// How several channels become one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Channel {
    /// Their mean, or the first if they cancel each other. That shows only as they are read: see
    /// [`AudioReader::recover`](crate::AudioReader::recover).
    #[default]
    Auto,
    /// Their mean, even if they cancel.
    Mean,
    /// One of them, counted from 0.
    Index(usize),
}

/// How to read a recording.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// How several channels become one.
    pub channel: Channel,
    /// The format of a file that has no header.
    pub raw: Option<RawFormat>,
    /// Whether to run `ffmpeg`, if it is on the `PATH`, for audio that cepstra cannot decode.
    pub ffmpeg: bool,
    /// How to read files that would otherwise be refused as ambiguous.
    pub corrections: Corrections,
}

/// What a file cannot tell of itself.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub struct Corrections {
    /// The value that stands for full scale in files of floats, such as 32768. With none it is 1,
    /// and floats beyond ±16 are refused.
    pub full_scale: Option<f64>,
    /// Where the samples end, if unknown bytes follow those that the header counts.
    pub length_from: Option<LengthFrom>,
}

impl Corrections {
    /// These, and `other` wherever these are silent.
    #[must_use]
    pub fn or(self, other: Self) -> Self {
        Self {
            full_scale: self.full_scale.or(other.full_scale),
            length_from: self.length_from.or(other.length_from),
        }
    }
}

/// What says where a file's samples end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LengthFrom {
    /// The header, so the bytes after them are left out.
    Header,
    /// The file's own end, as when a recorder stopped before it had updated the header.
    File,
}

impl LengthFrom {
    /// The name of each.
    pub const NAMES: [(&str, Self); 2] = [("header", Self::Header), ("file", Self::File)];
}

impl FromStr for LengthFrom {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::NAMES.iter().find(|own| own.0 == name).map(|own| own.1);
        found.ok_or_else(|| Error::content(format_args!("`{name}` is neither `header` nor `file`")))
    }
}
