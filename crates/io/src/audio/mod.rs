//! Audio in. The format is found by content.

mod aiff;
mod chunks;
mod compressed;
mod mp4;
mod pcm;
mod plain_headers;
mod reader;
mod resample;
mod sniff;
mod sphere;
mod tags;
mod wav;

use std::path::Path;

use cepstra_features::Sample;

pub use self::pcm::RawFormat;
pub use self::reader::AudioReader;
pub use self::resample::resample;
pub use self::sniff::is_audio;
use crate::error::{in_file, require};
use crate::{Result, limits};

/// A whole recording in one channel, with samples in [−1, 1).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Audio<T> {
    /// The samples.
    pub samples: Vec<T>,
    /// Their rate in Hz.
    pub sample_rate: u32,
    /// What was wrong with the file, such as that it was cut short.
    pub warnings: Vec<String>,
}

/// What an audio file's header says.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct AudioInfo {
    /// The container, such as `WAV`.
    pub format: &'static str,
    /// The coding of the samples, such as `16-bit PCM`.
    pub encoding: String,
    /// The rate in Hz.
    pub sample_rate: u32,
    /// The number of channels.
    pub channels: usize,
}

impl AudioInfo {
    fn new(
        format: &'static str,
        encoding: String,
        sample_rate: u64,
        channels: u64,
    ) -> Result<Self> {
        let (least, most) = limits::SAMPLE_RATE.into_inner();
        require!(
            (least.into()..=most.into()).contains(&sample_rate),
            "the sample rate is {sample_rate} Hz; it must be from {least} to {most}"
        );
        require!(
            (1..=limits::CHANNELS as u64).contains(&channels),
            "there are {channels} channels; there must be from 1 to {}",
            limits::CHANNELS
        );
        Ok(Self { format, encoding, sample_rate: sample_rate as u32, channels: channels as usize })
    }
}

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
}

/// Reads a whole recording, and averages its channels.
pub fn load<T: Sample>(path: impl AsRef<Path>) -> Result<Audio<T>> {
    let mut reader = AudioReader::open(&path, &ReadOptions::default())?;
    in_file(path.as_ref(), || reader.read_all())
}
