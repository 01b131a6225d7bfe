//! Reads recordings: containers, codecs, channels and seeking. The format is found by content.
//!
//! [`load`] reads a whole file, and an [`AudioReader`] reads one in pieces.

// A file is a `recording` of one or more `part`s, such as files that were joined. A part is
// `uncompressed`, or it is `packets` that one of the `containers` hands to one of the `codecs`.
// Parts lend `block`s of samples, and `mix` writes those in the caller's precision.

// Containers describe the tracks of all codecs, also of those that are left out.
#![cfg_attr(
    not(all(
        feature = "aac",
        feature = "adpcm",
        feature = "alac",
        feature = "flac",
        feature = "mp2",
        feature = "mp3",
        feature = "opus",
        feature = "shorten",
        feature = "vorbis"
    )),
    allow(dead_code, unused_imports, unused_variables)
)]

mod bits;
mod block;
mod codecs;
mod containers;
mod delayed;
mod ffmpeg;
mod info;
mod leftovers;
mod limits;
mod mix;
mod open;
mod options;
mod packets;
mod part;
mod pauses;
mod pcm;
mod pipe;
mod raw;
mod reader;
mod recording;
mod region;
mod remarks;
mod resample;
mod sniff;
mod source;
mod spooled;
mod timeline;
mod track;
mod uncompressed;

use std::path::Path;

pub use cepstra_core::{Resampler, Sample};
use cepstra_files::in_file;
pub use cepstra_files::{Error, Result};

pub use self::info::{Audio, AudioInfo};
pub use self::options::{Channel, Corrections, LengthFrom, ReadOptions};
pub use self::raw::RawFormat;
pub use self::reader::AudioReader;
pub use self::resample::resample;
pub use self::sniff::{is_audio, starts_as_audio};

/// Reads a whole recording, and averages its channels unless they cancel.
///
/// The format is found by content, and not by the file's name. The samples come at the file's own
/// rate, as `f32` or `f64`, with integers scaled to [−1, 1). For a long recording, use an
/// [`AudioReader`].
///
/// # Errors
///
/// The error names the file. Its [`innermost`](Error::innermost) cause is most often one of
/// these:
///
/// - [`Error::Io`] if the file cannot be opened or read.
/// - [`Error::Content`] if it is not audio, or is too damaged to read.
/// - [`Error::Codec`] if cepstra has no decoder for it.
///
/// Lesser damage, such as a file that was cut short, is in [`Audio::warnings`].
///
/// # Examples
///
/// ```
/// use std::io::ErrorKind;
///
/// use hound::{SampleFormat, WavSpec, WavWriter};
///
/// // A stereo file of one instant: half of full scale on the left, and 0 on the right.
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("stereo.wav");
/// let sample_format = SampleFormat::Int;
/// let spec = WavSpec { channels: 2, sample_rate: 8000, bits_per_sample: 16, sample_format };
/// let mut writer = WavWriter::create(&path, spec)?;
/// writer.write_sample(16_384)?;
/// writer.write_sample(0)?;
/// writer.finalize()?;
///
/// let audio = cepstra_audio::load::<f32>(&path)?;
/// assert_eq!(audio.sample_rate, 8000);
/// assert_eq!(audio.samples, [0.25]);
///
/// let error = cepstra_audio::load::<f32>(folder.path().join("missing.wav")).unwrap_err();
/// assert_eq!(error.io_kind(), Some(ErrorKind::NotFound));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn load<T: Sample>(path: impl AsRef<Path>) -> Result<Audio<T>> {
    load_with(path, &ReadOptions::default())
}

/// Reads a whole recording as `options` say.
///
/// # Errors
///
/// Those of [`load`], and [`Error::Content`] if the file lacks the channel
/// that is asked for.
pub fn load_with<T: Sample>(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Audio<T>> {
    let mut reader = AudioReader::open(&path, options)?;
    in_file(path.as_ref(), || reader.read_all())
}

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
