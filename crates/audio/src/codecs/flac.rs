//! FLAC's frames (RFC 9639, section 9).

use cepstra_files::Result;

use super::decoder::{Decoder, Opened};
use super::flac_subframe;
use crate::bits::Bits;
use crate::block::{Block, Samples};
use crate::containers::flac_header::{FRAME_CRC, Header, Shape};

/// The ways to code two channels, beside each on its own.
const LEFT_SIDE: u8 = 8;
const SIDE_RIGHT: u8 = 9;
const MID_SIDE: u8 = 10;

pub fn open(stream_info: &[u8]) -> Result<Opened> {
    let shape = Shape::of_stream(stream_info)?;
    let channels = shape.channels as usize;
    let decoder =
        Flac { shape, coded: vec![Vec::new(); channels], planes: vec![Vec::new(); channels] };
    Ok(Opened::new(decoder, "Free Lossless Audio Codec", shape.sample_rate, shape.channels))
}

struct Flac {
    shape: Shape,
    /// The difference of two channels may have 33 bits.
    coded: Vec<Vec<i64>>,
    planes: Vec<Vec<i32>>,
}

impl Decoder for Flac {
    fn block_len(&self, packet: &[u8]) -> Option<usize> {
        Header::parse(packet).map(|header| header.samples as usize)
    }

    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        let header = Header::parse(packet).filter(|header| self.shape.admits(header))?;
        if FRAME_CRC.checksum(packet) != 0 {
            return None;
        }
        let coupling = packet[3] >> 4;
        let width = self.shape.bits as u32;
        let mut bits = Bits::new(&packet[header.len..]);
        for (channel, plane) in self.coded.iter_mut().enumerate() {
            let is_side =
                matches!((coupling, channel), (LEFT_SIDE | MID_SIDE, 1) | (SIDE_RIGHT, 0));
            plane.resize(header.samples as usize, 0);
            flac_subframe::read(&mut bits, width + u32::from(is_side), plane)?;
        }
        if let [first, second] = &mut self.coded[..] {
            uncouple(coupling, first, second);
        }
        for (plane, coded) in self.planes.iter_mut().zip(&self.coded) {
            plane.clear();
            plane.extend(coded.iter().map(|&sample| (sample as i32) << (32 - width)));
        }
        Some(header.samples as usize)
    }

    fn block(&self) -> Block<'_> {
        let planes = self.planes.iter().map(Vec::as_slice).collect();
        Block::new(Samples::IntegerPlanes(planes), self.planes.len(), self.planes[0].len())
    }
}

/// The side is left − right, and the mid is their mean, rounded down.
fn uncouple(coupling: u8, first: &mut [i64], second: &mut [i64]) {
    let pairs = first.iter_mut().zip(second);
    match coupling {
        LEFT_SIDE => pairs.for_each(|(left, side)| *side = left.wrapping_sub(*side)),
        SIDE_RIGHT => pairs.for_each(|(side, right)| *side = side.wrapping_add(*right)),
        MID_SIDE => pairs.for_each(|(mid, side)| {
            let right = mid.wrapping_sub(*side >> 1);
            *mid = right.wrapping_add(*side);
            *side = right;
        }),
        _ => {}
    }
}
