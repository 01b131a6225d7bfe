//! How much of a signal is analysed, and how many zeros follow it.

use crate::{Auto, Length, Overflow, Result, Rounding, SignalConfig, check, limits};

/// The keys of a [`SignalConfig`] that decide a signal's length, in samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Extent {
    duration: Option<usize>,
    overflow: Overflow,
    multiple: Option<usize>,
    pub masks_padding: bool,
}

impl Extent {
    pub fn new(config: &SignalConfig, rate: u32) -> Result<Self> {
        let samples = |name, length: Auto<Length>| match length {
            Auto::Auto => Ok(None),
            Auto::Is(length) => {
                length.samples(name, rate.into(), Rounding::Nearest, limits::DURATION).map(Some)
            }
        };
        let lacks_length = config.overflow == Overflow::Windows && config.duration == Auto::Auto;
        check::require(
            !lacks_length,
            "duration",
            "\"auto\"",
            || "windows need a length, such as the \"30s\" that Whisper takes",
        )?;
        Ok(Self {
            duration: samples("duration", config.duration)?,
            overflow: config.overflow,
            multiple: samples("pad_to_multiple", config.pad_to_multiple)?,
            masks_padding: config.mask_padding,
        })
    }

    /// The length of the windows, if the signal is split into some.
    pub fn window(&self) -> Option<usize> {
        self.duration.filter(|_| self.overflow == Overflow::Windows)
    }

    /// The most samples that one clip or window keeps.
    pub fn longest(&self) -> usize {
        self.duration.filter(|_| self.overflow != Overflow::Keep).unwrap_or(usize::MAX)
    }

    /// The length of a clip or window of `samples` samples, once it is cut and padded.
    pub fn padded(&self, samples: usize) -> usize {
        let padded = match self.multiple {
            Some(multiple) => samples.checked_next_multiple_of(multiple).unwrap_or(samples),
            None => samples.max(self.duration.unwrap_or(0)),
        };
        padded.min(self.longest())
    }
}
