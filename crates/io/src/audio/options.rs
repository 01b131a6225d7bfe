use super::raw::RawFormat;

/// How several channels become one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Channel {
    /// Their mean.
    #[default]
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
}
