//! FLAC. `symphonia` leaves a frame's checksum to its caller.

use symphonia::core::codecs::audio::well_known::CODEC_ID_FLAC;
use symphonia::default::codecs::FlacDecoder;

use super::decoder::{Decoder, Opened};
use super::planar::{Planar, parameters};
use crate::audio::block::Block;
use crate::audio::containers::flac_header::{FRAME_CRC, Header, Shape};
use crate::{Error, Result};

pub fn open(stream_info: &[u8]) -> Result<Opened> {
    let shape = Shape::of_stream(stream_info)?;
    if shape.bits == 32 && shape.channels == 2 {
        // The difference of the channels has 33 bits, and `symphonia` has room for 32.
        return Err(Error::codec("32-bit stereo FLAC"));
    }
    // The header's own largest block is wrong in files that were spliced.
    let planar =
        Planar::new(FlacDecoder::try_new, &parameters(CODEC_ID_FLAC, &shape.stream_info()))?;
    let name = planar.name();
    Ok(Opened::new(Flac { planar, shape }, name, shape.sample_rate, shape.channels))
}

struct Flac {
    planar: Planar,
    shape: Shape,
}

impl Decoder for Flac {
    fn block_len(&self, packet: &[u8]) -> Option<usize> {
        Header::parse(packet).map(|header| header.samples as usize)
    }

    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        if !self.shape.admits(&Header::parse(packet)?) || FRAME_CRC.checksum(packet) != 0 {
            return None;
        }
        self.planar.decode(packet, 0)
    }

    fn block(&self) -> Block<'_> {
        self.planar.block()
    }
}
