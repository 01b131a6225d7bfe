//! What a reader tells its caller.

use cepstra_files::{Result, require};

use crate::limits;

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
    /// What was done as designed but is worth knowing, such as which of several tracks was read.
    pub notes: Vec<String>,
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
    pub(crate) fn new(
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
