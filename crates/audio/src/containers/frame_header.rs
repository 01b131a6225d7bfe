//! The header of a frame of MPEG audio (ISO 11172-3 and 13818-3), or of AAC in ADTS.

use cepstra_files::bytes::Order::Big;

#[derive(Clone, Copy, PartialEq)]
pub enum Layer {
    One,
    Two,
    Three,
    Adts,
}

#[derive(Clone, Copy)]
pub struct Header {
    pub layer: Layer,
    pub sample_rate: u32,
    /// For ADTS, the number of a layout.
    pub channels: usize,
    /// The bytes of the whole frame.
    pub len: usize,
    pub samples: usize,
    /// In bits per second. ADTS states none.
    pub bit_rate: usize,
    /// The bytes of the header and its checksum.
    pub own_len: usize,
}

impl Header {
    pub const MOST_BYTES: usize = 7;

    pub fn parse(bytes: &[u8]) -> Option<Self> {
        match *bytes {
            [0xFF, second, _, _, _, _, _, ..] if second & 0xF6 == 0xF0 => Self::adts(bytes),
            [0xFF, second @ 0xE0..=0xFF, third, fourth, ..] => Self::mpeg(second, third, fourth),
            _ => None,
        }
    }

    /// Whether one decoder goes on from this frame to `next`. MP3's follows a change of channels.
    pub fn leads_to(&self, next: &Self) -> bool {
        self.layer == next.layer
            && self.sample_rate == next.sample_rate
            && (self.layer == Layer::Three || self.channels == next.channels)
    }

    /// The bytes of side information in a frame of layer 3.
    pub fn side_len(&self) -> usize {
        match (self.samples, self.channels) {
            (1152, 2) => 32,
            (576, 1) => 9,
            _ => 17,
        }
    }

    fn adts(bytes: &[u8]) -> Option<Self> {
        const RATES: [u32; 13] = [
            96_000, 88_200, 64_000, 48_000, 44_100, 32_000, 24_000, 22_050, 16_000, 12_000, 11_025,
            8000, 7350,
        ];
        let header = Self {
            layer: Layer::Adts,
            sample_rate: *RATES.get(usize::from(bytes[2] >> 2 & 15))?,
            channels: (Big.number(bytes, 2, 2) >> 6 & 7) as usize,
            len: (Big.number(bytes, 3, 3) >> 5 & 0x1FFF) as usize,
            samples: 1024 * usize::from(1 + (bytes[6] & 3)),
            bit_rate: 0,
            own_len: if bytes[1] & 1 == 0 { 9 } else { 7 },
        };
        (header.len > header.own_len).then_some(header)
    }

    fn mpeg(second: u8, third: u8, fourth: u8) -> Option<Self> {
        let divisor = [Some(4), None, Some(2), Some(1)][usize::from(second >> 3 & 3)]?;
        let layer = [None, Some(Layer::Three), Some(Layer::Two), Some(Layer::One)]
            [usize::from(second >> 1 & 3)]?;
        let kilobits: [usize; 14] = match (layer, divisor) {
            (Layer::One, 1) => std::array::from_fn(|index| 32 * (index + 1)),
            (Layer::Two, 1) => [32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384],
            (_, 1) => [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
            (Layer::One, _) => [32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256],
            _ => [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
        };
        let bit_rate = 1000 * kilobits.get(usize::from(third >> 4).checked_sub(1)?)?;
        let sample_rate = [44_100, 48_000, 32_000].get(usize::from(third >> 2 & 3))? / divisor;
        let (samples, slot_bytes) = match layer {
            Layer::One => (384, 4),
            Layer::Three if divisor > 1 => (576, 1),
            _ => (1152, 1),
        };
        let slots = samples / 8 / slot_bytes * bit_rate / sample_rate + usize::from(third >> 1 & 1);
        Some(Self {
            layer,
            sample_rate: sample_rate as u32,
            channels: if fourth >> 6 == 3 { 1 } else { 2 },
            len: slots * slot_bytes,
            samples,
            bit_rate,
            own_len: if second & 1 == 0 { 6 } else { 4 },
        })
    }
}
