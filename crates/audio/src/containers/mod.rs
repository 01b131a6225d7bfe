//! One parser for each container. It finds the samples, or walks through a codec's packets.

pub(super) mod aiff;
pub(super) mod caf;
mod chunks;
mod ebml;
pub(super) mod flac;
pub(super) mod flac_header;
pub(super) mod foreign;
pub(super) mod frame_header;
pub(super) mod frames;
pub(super) mod matroska;
mod matroska_blocks;
pub(super) mod mp4;
pub(super) mod ogg;
mod ogg_page;
pub(super) mod plain_headers;
pub(super) mod shorten;
mod shorten_stream;
pub(super) mod signature;
pub(super) mod sphere;
pub(super) mod tags;
pub(super) mod wav;
pub(super) mod wave64;
mod wave_format;
