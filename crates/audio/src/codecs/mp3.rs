//! MPEG audio, layer 3, through `rusty_mp3`. `symphonia` is slower, and misreads mixed blocks.

use rusty_mp3::Mp3Decode;
use rusty_mp3::decode::sideinfo;
use rusty_mp3::header::FrameHeader;

use super::decoder::{Decoder, Opened};
use crate::block::{Block, Samples};
use crate::containers::frame_header::Header;

/// How far back a frame's data may start.
const RESERVOIR_BYTES: usize = 511;

pub fn open(first: Header) -> Opened {
    let decoder = Mp3 {
        decoder: Box::default(),
        first,
        reservoir: Vec::new(),
        samples: Vec::new(),
        fewest_bytes: usize::MAX,
    };
    Opened::new(decoder, "MPEG Audio Layer 3", first.sample_rate.into(), first.channels as u64)
}

struct Mp3 {
    decoder: Box<Mp3Decode>,
    first: Header,
    /// The data of the latest frames. It is kept here, where its running dry can be seen.
    reservoir: Vec<u8>,
    samples: Vec<f32>,
    /// The least data in any frame.
    fewest_bytes: usize,
}

impl Mp3 {
    /// A frame's side information and its data.
    fn split<'a>(&self, packet: &'a [u8]) -> Option<(&'a [u8], &'a [u8])> {
        let header = Header::parse(packet).filter(|header| self.first.leads_to(header))?;
        packet.get(header.own_len..)?.split_at_checked(header.side_len())
    }
}

impl Decoder for Mp3 {
    fn block_len(&self, _: &[u8]) -> Option<usize> {
        Some(self.first.samples)
    }

    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        let (side, data) = self.split(packet)?;
        let header = FrameHeader::parse(*packet.first_chunk()?).ok()?;
        self.reservoir.drain(..self.reservoir.len().saturating_sub(RESERVOIR_BYTES));
        let earlier = self.reservoir.len();
        self.reservoir.extend_from_slice(data);

        let info = sideinfo::parse(&header, side).ok()?;
        let mut own_side = [0; 32];
        let own_side = &mut own_side[..side.len()];
        let mut data = &[][..];
        // A stream that was cut out of a longer one lacks the data of its first frames.
        if let Some(start) = earlier.checked_sub(info.main_data_begin.into()) {
            data = &self.reservoir[start..];
            let bits = info
                .granules
                .as_flattened()
                .iter()
                .map(|granule| usize::from(granule.part2_3_length));
            if bits.sum::<usize>() > 8 * data.len() {
                return None;
            }
            // The first 8 or 9 bits say how far back the data starts, and it now starts here.
            own_side[1..].copy_from_slice(&side[1..]);
            own_side[1] &= if self.first.samples == 1152 { 0x7F } else { 0xFF };
        }
        self.samples = self.decoder.decode_frame(&header, own_side, data).ok()?;
        if !self.block().is_plausible() {
            *self.decoder = Mp3Decode::new();
            return None;
        }
        Some(self.first.samples)
    }

    fn block(&self) -> Block<'_> {
        let len = self.first.samples;
        Block::new(Samples::Floats(&self.samples), self.samples.len() / len, len)
    }

    fn reset(&mut self) {
        *self.decoder = Mp3Decode::new();
        self.reservoir.clear();
    }

    fn survey(&mut self, packet: &[u8]) {
        if let Some((_, data)) = self.split(packet) {
            self.fewest_bytes = self.fewest_bytes.min(data.len());
        }
    }

    fn warm_up(&self) -> Option<u64> {
        // The frames that fill the reservoir, and then those that fill the filters.
        let frames = RESERVOIR_BYTES.div_ceil(self.fewest_bytes.max(1)) + 3;
        Some((frames * self.first.samples) as u64)
    }
}
