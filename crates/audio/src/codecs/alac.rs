//! Apple Lossless.

use cepstra_files::Result;
use cepstra_files::bytes::Order::Big;
use symphonia::core::codecs::audio::well_known::CODEC_ID_ALAC;
use symphonia::default::codecs::AlacDecoder;

use super::decoder::{Decoder, Opened};
use super::planar::{Planar, parameters};
use crate::bits::Bits;
use crate::block::{Block, Samples};

pub fn open(config: &[u8]) -> Result<Opened> {
    let planar = Planar::new(AlacDecoder::try_new, &parameters(CODEC_ID_ALAC, config))?;
    let name = planar.name();
    let decoder = Alac { planar, usual_len: Big.number(config, 0, 4) as usize };
    Ok(Opened::new(decoder, name, Big.number(config, 20, 4), Big.number(config, 9, 1)))
}

struct Alac {
    planar: Planar,
    usual_len: usize,
}

impl Decoder for Alac {
    fn block_len(&self, packet: &[u8]) -> Option<usize> {
        // The first element's kind, number and 12 spare bits come before the flag of a short block.
        let mut bits = Bits::new(packet);
        bits.skip(19)?;
        if !bits.flag()? {
            return Some(self.usual_len);
        }
        bits.skip(3)?;
        Some(bits.take(32)? as usize).filter(|&len| len <= self.usual_len)
    }

    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        self.planar.decode(packet, 0)
    }

    fn block(&self) -> Block<'_> {
        let mut block = self.planar.block();
        // In 6.1 and 7.1, `symphonia` departs from WAV's order.
        match &mut block.samples {
            Samples::IntegerPlanes(planes) if planes.len() == 7 => planes[4..].rotate_left(1),
            Samples::IntegerPlanes(planes) if planes.len() == 8 => planes[4..].rotate_left(2),
            _ => {}
        }
        block
    }
}
