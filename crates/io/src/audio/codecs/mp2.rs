//! MPEG audio, layer 2.

use symphonia::core::codecs::audio::well_known::CODEC_ID_MP2;
use symphonia::default::codecs::MpaDecoder;

use super::decoder::{Decoder, Opened};
use super::planar::{Planar, parameters};
use crate::Result;
use crate::audio::block::Block;
use crate::audio::containers::frame_header::Header;

pub fn open(first: Header) -> Result<Opened> {
    let planar = Planar::new(MpaDecoder::try_new, &parameters(CODEC_ID_MP2, &[]))?;
    let name = planar.name();
    Ok(Opened::new(Mp2 { planar, first }, name, first.sample_rate.into(), first.channels as u64))
}

struct Mp2 {
    planar: Planar,
    first: Header,
}

impl Decoder for Mp2 {
    fn block_len(&self, _: &[u8]) -> Option<usize> {
        Some(self.first.samples)
    }

    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        Header::parse(packet).filter(|header| self.first.leads_to(header))?;
        self.planar.decode(packet, 0)
    }

    fn block(&self) -> Block<'_> {
        self.planar.block()
    }

    fn reset(&mut self) {
        self.planar.reset();
    }

    fn warm_up(&self) -> Option<u64> {
        Some(self.first.samples as u64)
    }
}
