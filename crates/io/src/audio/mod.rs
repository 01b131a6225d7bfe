//! Audio in. The format is found by content.
//!
//! A file is a [`recording`] of one or more [`part`]s, such as files that were joined. A part is
//! [`uncompressed`], or it is [`packets`] that one of the [`containers`] hands to one of the
//! [`codecs`]. Parts lend [`block`]s of samples, and [`mix`] writes those in the caller's precision.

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
mod ffmpeg;
mod info;
mod leftovers;
mod mix;
mod open;
mod options;
mod packets;
mod part;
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

use cepstra_features::Sample;

pub use self::info::{Audio, AudioInfo};
pub use self::options::{Channel, ReadOptions};
pub use self::raw::RawFormat;
pub use self::reader::AudioReader;
pub use self::resample::resample;
pub use self::sniff::is_audio;
use crate::Result;
use crate::error::in_file;

/// Reads a whole recording, and averages its channels.
pub fn load<T: Sample>(path: impl AsRef<Path>) -> Result<Audio<T>> {
    load_with(path, &ReadOptions::default())
}

/// Reads a whole recording as `options` say.
pub fn load_with<T: Sample>(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Audio<T>> {
    let mut reader = AudioReader::open(&path, options)?;
    in_file(path.as_ref(), || reader.read_all())
}
