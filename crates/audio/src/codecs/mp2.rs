//! MPEG audio, layer 2 (ISO 11172-3, section 2.4.3.3), on layer 3's filterbank. `symphonia` refuses
//! some pairs of bit rate and channels that encoders do write, ffmpeg's default for mono among them.

use rusty_mp3::decode::synthesis::polyphase;

use super::decoder::{Decoder, Opened};
use crate::bits::Bits;
use crate::block::{Block, Samples};
use crate::containers::frame_header::Header;

const FRAME_LEN: usize = 1152;
/// The filterbank takes so many samples of each of the 32 subbands at once.
const SLOTS: usize = 18;

/// Runs of subbands, each with the numbers of levels that its allocations from 1 up stand for.
type Table = &'static [(usize, &'static [u32])];

/// Tables B.2a and B.2b.
const HIGH_RATE: Table = &[
    (3, &[3, 7, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383, 32767, 65535]),
    (8, &[3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 65535]),
    (12, &[3, 5, 7, 9, 15, 31, 65535]),
    (7, &[3, 5, 65535]),
];
/// Tables B.2c and B.2d.
const LOW_RATE: Table = &[
    (2, &[3, 5, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383, 32767]),
    (10, &[3, 5, 9, 15, 31, 63, 127]),
];
/// Table B.1 of ISO 13818-3, for sample rates below 32 kHz.
const LOW_SAMPLE_RATE: Table = &[
    (4, &[3, 5, 7, 9, 15, 31, 63, 127, 255, 511, 1023, 2047, 4095, 8191, 16383]),
    (7, &[3, 5, 9, 15, 31, 63, 127]),
    (19, &[3, 5, 9]),
];

pub fn open(first: Header) -> Opened {
    let decoder = Mp2 {
        first,
        filters: vec![[0.0; 1024]; first.channels],
        planes: vec![Vec::new(); first.channels],
    };
    Opened::new(decoder, "MPEG Audio Layer 2", first.sample_rate.into(), first.channels as u64)
}

struct Mp2 {
    first: Header,
    filters: Vec<[f32; 1024]>,
    planes: Vec<Vec<f32>>,
}

/// One channel's subband that has samples.
struct Band {
    subband: usize,
    channel: usize,
    levels: u32,
    /// In joint stereo, the higher subbands of the second channel scale those of the first.
    is_shared: bool,
    /// For each third of the frame.
    scales: [f32; 3],
}

impl Decoder for Mp2 {
    fn block_len(&self, _: &[u8]) -> Option<usize> {
        Some(FRAME_LEN)
    }

    fn decode(&mut self, packet: &[u8]) -> Option<usize> {
        let header = Header::parse(packet).filter(|header| self.first.leads_to(header))?;
        let is_joint = packet[3] >> 6 == 1;
        let first_shared = if is_joint { 4 + 4 * usize::from(packet[3] >> 4 & 3) } else { 32 };
        let mut bits = Bits::new(packet.get(header.own_len..)?);
        let mut bands = allocation(&mut bits, &header, first_shared)?;
        read_scales(&mut bits, &mut bands)?;

        self.planes.iter_mut().for_each(Vec::clear);
        for half in 0..2 {
            let mut subbands = [[0.0; 32 * SLOTS]; 2];
            for slot in (0..SLOTS).step_by(3) {
                let mut values = [0.0; 3];
                for band in &bands {
                    if !band.is_shared {
                        values = three_values(&mut bits, band.levels)?;
                    }
                    let scale = band.scales[(half * SLOTS + slot) / 12];
                    subbands[band.channel][band.subband * SLOTS + slot..][..3]
                        .copy_from_slice(&values.map(|value| value * scale));
                }
            }
            for (channel, plane) in self.planes.iter_mut().enumerate() {
                plane.extend(polyphase(&subbands[channel], &mut self.filters[channel]));
            }
        }
        Some(FRAME_LEN)
    }

    fn block(&self) -> Block<'_> {
        let planes = self.planes.iter().map(Vec::as_slice).collect();
        Block::new(Samples::FloatPlanes(planes), self.planes.len(), FRAME_LEN)
    }

    fn reset(&mut self) {
        self.filters.fill([0.0; 1024]);
    }

    fn warm_up(&self) -> Option<u64> {
        Some(FRAME_LEN as u64)
    }
}

fn allocation(bits: &mut Bits, header: &Header, first_shared: usize) -> Option<Vec<Band>> {
    let (table, count) = match (header.sample_rate, header.bit_rate / header.channels) {
        (..32_000, _) => (LOW_SAMPLE_RATE, 30),
        (32_000, ..=48_000) => (LOW_RATE, 12),
        (_, ..=48_000) => (LOW_RATE, 8),
        (48_000, _) | (_, ..=80_000) => (HIGH_RATE, 27),
        _ => (HIGH_RATE, 30),
    };
    let choices = table.iter().flat_map(|&(count, levels)| std::iter::repeat_n(levels, count));
    let mut bands = Vec::new();
    for (subband, choices) in choices.take(count).enumerate() {
        let mut choice = 0;
        for channel in 0..header.channels {
            let is_shared = channel == 1 && subband >= first_shared;
            if !is_shared {
                choice = bits.take((choices.len() + 1).ilog2())? as usize;
            }
            if choice > 0 {
                bands.push(Band {
                    subband,
                    channel,
                    levels: choices[choice - 1],
                    is_shared,
                    scales: [0.0; 3],
                });
            }
        }
    }
    Some(bands)
}

fn read_scales(bits: &mut Bits, bands: &mut [Band]) -> Option<()> {
    /// Which thirds have a scale of their own, and not that of the one before.
    const PATTERNS: [[bool; 3]; 4] =
        [[true, true, true], [true, false, true], [true, false, false], [true, true, false]];
    let patterns: Vec<u32> = bands.iter().map(|_| bits.take(2)).collect::<Option<_>>()?;
    for (band, pattern) in bands.iter_mut().zip(patterns) {
        let mut scale = 0.0;
        for (third, is_new) in PATTERNS[pattern as usize].into_iter().enumerate() {
            if is_new {
                scale = (1.0 - f64::from(bits.take(6)?) / 3.0).exp2() as f32;
            }
            band.scales[third] = scale;
        }
    }
    Some(())
}

/// With few levels, three values are the digits of one number.
fn three_values(bits: &mut Bits, levels: u32) -> Option<[f32; 3]> {
    let codes = if matches!(levels, 3 | 5 | 9) {
        let number = bits.take(levels.pow(3).ilog2() + 1)?;
        [number % levels, number / levels % levels, number / levels / levels]
    } else {
        let width = levels.count_ones();
        [bits.take(width)?, bits.take(width)?, bits.take(width)?]
    };
    Some(codes.map(|code| ((2 * code + 1) as f32 - levels as f32) / levels as f32))
}
