//! PCM that comes in packets.

use cepstra_files::Result;

use super::decoder::{Decoder, Opened};
use crate::block::Block;
use crate::pcm::Pcm;

/// `name` is that of a codec that the demuxer has already undone.
pub fn open(format: Pcm, name: Option<&str>) -> Result<Opened> {
    let info = format.info("")?;
    let decoder = Packed { format, bytes: Vec::new() };
    Ok(Opened::new(decoder, name.unwrap_or(&info.encoding), format.sample_rate, format.channels))
}

struct Packed {
    format: Pcm,
    bytes: Vec<u8>,
}

impl Decoder for Packed {
    fn block_len(&self, packet: &[u8]) -> Option<usize> {
        Some(packet.len() / self.format.stride())
    }

    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        packet.clone_into(&mut self.bytes);
        // Otherwise the samples are not as the header describes them.
        self.block_len(packet).filter(|_| packet.len().is_multiple_of(self.format.stride()))
    }

    fn block(&self) -> Block<'_> {
        Block::coded(self.format, &self.bytes)
    }
}
