use std::ffi::OsStr;

use cepstra_options::{Kind, Value, choice, declare};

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

impl Value for Channel {
    const KIND: Kind = Kind::CountOr("mean");

    fn read(text: &OsStr) -> Result<Self, String> {
        match text.to_str() {
            Some("auto") => Ok(Self::Auto),
            Some("mean") => Ok(Self::Mean),
            _ => usize::read(text).map(Self::Index).or(Err("a number from 0, or mean".into())),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Auto => "auto".into(),
            Self::Mean => "mean".into(),
            Self::Index(index) => index.text(),
        }
    }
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

declare! {
    /// What a file cannot tell of itself.
    #[derive(Debug, Clone, Copy, PartialEq)]
    #[non_exhaustive]
    pub struct Corrections {
        /// The value of full scale in files of floats, such as 32768. By default it is 1, and
        /// floats beyond ±16 are refused.
        #[option(value_name = "VALUE")]
        pub full_scale: Option<f64>,
        /// Where the samples end, if unknown bytes follow those that a header counts.
        #[option(value_name = "PLACE")]
        pub length_from: Option<LengthFrom>,
    }
}

choice! {
    /// What says where a file's samples end.
    pub enum LengthFrom {
        /// The header, so the bytes after them are left out.
        Header = "header",
        /// The file's own end, as when a recorder stopped before it had updated the header.
        File = "file",
    }
}
