//! Limits on what a file may claim. They lie far above real use; beyond them it is refused at once.

pub(crate) use cepstra_features::engine::limits::SAMPLE_RATE;

/// The most channels in an audio file.
pub(crate) const CHANNELS: usize = 1024;
/// The most bytes in a header that is read whole, and in the key of an archive's entry.
pub(crate) const HEADER_BYTES: usize = 1 << 20;
/// The most chunks or boxes that are passed in the search for the audio.
pub(crate) const CHUNKS: usize = 10_000;
/// The most bytes in a list or a configuration.
pub(crate) const TEXT_BYTES: u64 = 1 << 32;
/// The most bytes in one packet of compressed audio.
pub(crate) const PACKET_BYTES: usize = 1 << 24;
/// The bytes that any gzip file may unpack to.
pub(crate) const GZIP_ALLOWANCE: u64 = 128 << 20;
/// The further bytes that it may unpack to, for each byte read so far. Manifests need about 50.
pub(crate) const GZIP_RATIO: u64 = 200;
/// The silence that a file's timestamps may ask for at its start, and again in all its pauses.
pub(crate) const SILENT_SECONDS: f64 = 3600.0;
