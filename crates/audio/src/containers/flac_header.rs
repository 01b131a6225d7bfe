//! The headers of a FLAC stream and of its frames (RFC 9639, sections 8.2 and 9.1).

use cepstra_files::bytes::Order::Big;
use cepstra_files::{Result, require};
use crc::{CRC_8_SMBUS, CRC_16_UMTS, Crc, Table};

pub const MOST_BYTES: usize = 16;
pub const STREAM_INFO_BYTES: usize = 34;
/// It is 0 over a whole frame.
pub static FRAME_CRC: Crc<u16, Table<16>> = Crc::<u16, Table<16>>::new(&CRC_16_UMTS);
static HEADER_CRC: Crc<u8> = Crc::<u8>::new(&CRC_8_SMBUS);

/// What all the frames of a stream share. A frame's header may leave the rate and the bits at 0.
#[derive(Clone, Copy)]
pub struct Shape {
    pub sample_rate: u64,
    pub channels: u64,
    pub bits: u64,
}

impl Shape {
    pub fn of_stream(stream_info: &[u8]) -> Result<Self> {
        require!(stream_info.len() >= STREAM_INFO_BYTES, "the FLAC header is cut short");
        let word = Big.number(stream_info, 10, 4);
        Ok(Self {
            sample_rate: word >> 12,
            channels: 1 + (word >> 9 & 7),
            bits: 1 + (word >> 4 & 31),
        })
    }

    /// A `STREAMINFO` that allows blocks of any size.
    pub fn stream_info(&self) -> Vec<u8> {
        let word = self.sample_rate << 12 | (self.channels - 1) << 9 | (self.bits - 1) << 4;
        [&[0, 16, 0xFF, 0xFF][..], &[0; 6], &(word as u32).to_be_bytes(), &[0; 20]].concat()
    }

    pub fn admits(&self, frame: &Header) -> bool {
        frame.shape.channels == self.channels
            && [0, self.sample_rate].contains(&frame.shape.sample_rate)
            && [0, self.bits].contains(&frame.shape.bits)
    }
}

#[derive(Clone, Copy)]
pub struct Header {
    pub shape: Shape,
    pub samples: u64,
    /// Its own bytes.
    pub len: usize,
    /// The number of the first sample if `counts_samples`, and else that of the frame.
    pub number: u64,
    counts_samples: bool,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Option<Self> {
        const RATES: [u64; 12] = [
            0, 88_200, 176_400, 192_000, 8000, 16_000, 22_050, 24_000, 32_000, 44_100, 48_000,
            96_000,
        ];
        let [0xFF, second @ (0xF8 | 0xF9), third, fourth, lead, ..] = *bytes else { return None };
        // The number is coded like a character of UTF-8.
        let more_digits = match lead.leading_ones() {
            0 => 0,
            ones @ 2..=7 => ones as usize - 1,
            _ => return None,
        };
        let number = (bytes.get(5..5 + more_digits)?.iter())
            .fold(u64::from(lead & 0x7F >> lead.leading_ones()), |n, &byte| {
                n << 6 | u64::from(byte & 0x3F)
            });
        let mut len = 5 + more_digits;
        let mut field = |size: usize| {
            len += size;
            Big.number(bytes, len - size, size)
        };
        let samples = match third >> 4 {
            0 => return None,
            1 => 192,
            code @ 2..=5 => 144 << code,
            code @ (6 | 7) => 1 + field(usize::from(code) - 5),
            code => 1 << code,
        };
        let sample_rate = match third & 15 {
            12 => 1000 * field(1),
            13 => field(2),
            14 => 10 * field(2),
            code => *RATES.get(usize::from(code))?,
        };
        let channels = match fourth >> 4 {
            code @ 0..=7 => u64::from(code) + 1,
            8..=10 => 2,
            _ => return None,
        };
        let bits = match fourth & 15 {
            code if code % 2 == 1 || code == 6 => return None,
            code => [0, 8, 12, 0, 16, 20, 24, 32][usize::from(code / 2)],
        };
        let shape = Shape { sample_rate, channels, bits };
        (HEADER_CRC.checksum(bytes.get(..=len)?) == 0).then_some(Self {
            shape,
            samples,
            len: len + 1,
            number,
            counts_samples: second == 0xF9,
        })
    }

    /// `usual_samples` is the size of the stream's blocks, if they have one size.
    pub fn first_sample(&self, usual_samples: u64) -> u64 {
        self.number * if self.counts_samples { 1 } else { usual_samples }
    }

    pub fn next_number(&self) -> u64 {
        self.number + if self.counts_samples { self.samples } else { 1 }
    }
}
