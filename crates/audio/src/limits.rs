//! Limits on what a file may claim. They lie far above real use; beyond them it is refused at once.

pub(crate) use cepstra_core::limits::SAMPLE_RATE;
pub(crate) use cepstra_files::bytes::HEADER_BYTES;

/// The most channels in an audio file.
pub(crate) const CHANNELS: usize = 1024;
/// The most chunks or boxes that are passed in the search for the audio.
pub(crate) const CHUNKS: usize = 10_000;
/// The most bytes in one packet of compressed audio.
pub(crate) const PACKET_BYTES: usize = 1 << 24;
/// The silence that a file's timestamps may ask for at its start, and again in all its pauses.
pub(crate) const SILENT_SECONDS: f64 = 3600.0;
