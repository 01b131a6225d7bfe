//! A run of samples in all channels, borrowed in whatever form its decoder has them.

use std::ops::Range;

use crate::pcm::Pcm;

pub(crate) struct Block<'a> {
    pub samples: Samples<'a>,
    pub channels: usize,
    /// The samples of each channel that count.
    pub range: Range<usize>,
}

pub(crate) enum Samples<'a> {
    Coded(Pcm, &'a [u8]),
    Floats(&'a [f32]),
    Shorts(&'a [i16]),
    /// One slice for each channel.
    FloatPlanes(Vec<&'a [f32]>),
    /// The same, with full scale at 2³¹.
    IntegerPlanes(Vec<&'a [i32]>),
    /// Silence in place of what could not be decoded.
    Lost,
    /// Silence where the timestamps leave room for it.
    Pause,
}

impl<'a> Block<'a> {
    pub fn new(samples: Samples<'a>, channels: usize, len: usize) -> Self {
        Self { samples, channels, range: 0..len }
    }

    /// The whole samples among `bytes`.
    pub fn coded(pcm: Pcm, bytes: &'a [u8]) -> Self {
        Self::new(Samples::Coded(pcm, bytes), pcm.channels as usize, bytes.len() / pcm.stride())
    }

    /// Whether a lossy decoder's floats could be sound. MP3 and AAC have no checksum over their
    /// data, but damage often comes out far above full scale.
    pub fn is_plausible(&self) -> bool {
        let is_plausible =
            |samples: &&[f32]| samples.iter().fold(true, |all, x| all & (x.abs() <= 16.0));
        match &self.samples {
            Samples::Floats(samples) => is_plausible(samples),
            Samples::FloatPlanes(planes) => planes.iter().all(is_plausible),
            _ => true,
        }
    }
}

/// Where Vorbis and Opus keep the channel that WAV, and so ffmpeg, has at `channel`.
pub(crate) fn xiph_order(channels: usize, channel: usize) -> usize {
    match channels {
        3 => [0, 2, 1][channel],
        5 => [0, 2, 1, 3, 4][channel],
        6 => [0, 2, 1, 5, 3, 4][channel],
        7 => [0, 2, 1, 6, 5, 3, 4][channel],
        8 => [0, 2, 1, 7, 5, 6, 3, 4][channel],
        _ => channel,
    }
}
