//! IMA's and Microsoft's ADPCM, in WAV's blocks.

use cepstra_files::Result;
use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::well_known::{CODEC_ID_ADPCM_IMA_WAV, CODEC_ID_ADPCM_MS};
use symphonia::default::codecs::AdpcmDecoder;

use super::decoder::{Decoder, Opened};
use super::planar::{Planar, parameters};
use crate::block::Block;
use crate::track::Adpcm;

pub fn open(format: Adpcm) -> Result<Opened> {
    let len = samples_in(format, format.block_bytes) as u64;
    let mut parameters =
        parameters(if format.is_ima { CODEC_ID_ADPCM_IMA_WAV } else { CODEC_ID_ADPCM_MS }, &[]);
    parameters
        .with_sample_rate(format.sample_rate as u32)
        .with_channels(Channels::Discrete(format.channels as u16))
        .with_frames_per_block(len)
        .with_max_frames_per_packet(len);
    let planar = Planar::new(AdpcmDecoder::try_new, &parameters)?;
    let name = planar.name();
    Ok(Opened::new(Blocks { planar, format }, name, format.sample_rate, format.channels as u64))
}

/// A block starts with one or two whole samples. IMA's channels take turns every four bytes.
fn samples_in(format: Adpcm, bytes: usize) -> usize {
    let Adpcm { channels, .. } = format;
    match format.is_ima {
        true if channels == 1 => bytes.checked_sub(4).map_or(0, |rest| 1 + 2 * rest),
        true => bytes.checked_sub(8).map_or(0, |rest| 1 + rest / 8 * 8),
        false => bytes.checked_sub(7 * channels).map_or(0, |rest| 2 + 2 * rest / channels),
    }
}

struct Blocks {
    planar: Planar,
    format: Adpcm,
}

impl Decoder for Blocks {
    fn block_len(&self, packet: &[u8]) -> Option<usize> {
        Some(samples_in(self.format, packet.len()))
    }

    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        // The last block may be short, and `symphonia` takes only whole ones.
        let mut whole = packet.to_vec();
        whole.resize(self.format.block_bytes, 0);
        self.planar.decode(&whole, samples_in(self.format, whole.len()))
    }

    fn block(&self) -> Block<'_> {
        self.planar.block()
    }
}
