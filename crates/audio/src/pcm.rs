//! Samples of a fixed size, which all the uncompressed containers share.

use cepstra_files::bytes::Order;
use cepstra_files::{Error, Result};

use crate::info::AudioInfo;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coding {
    /// Two's complement in this many bytes.
    Signed(usize),
    /// Fewer valid bits at the low end of 32, as ALSA records them.
    LowBits(u32),
    Unsigned8,
    Float32,
    Float64,
    MuLaw,
    ALaw,
}

impl Coding {
    pub fn signed(bytes: u64) -> Result<Self> {
        match bytes {
            1..=8 => Ok(Self::Signed(bytes as usize)),
            _ => Err(Error::content(format_args!("samples of {bytes} bytes are not supported"))),
        }
    }

    pub fn float(bytes: u64) -> Result<Self> {
        match bytes {
            4 => Ok(Self::Float32),
            8 => Ok(Self::Float64),
            _ => Err(Error::codec(format_args!("{}-bit float", bytes.saturating_mul(8)))),
        }
    }

    pub fn bytes(self) -> usize {
        match self {
            Self::Signed(bytes) => bytes,
            Self::Unsigned8 | Self::MuLaw | Self::ALaw => 1,
            Self::Float32 | Self::LowBits(_) => 4,
            Self::Float64 => 8,
        }
    }

    fn name(self) -> String {
        match self {
            Self::Signed(_) | Self::Unsigned8 => format!("{}-bit PCM", 8 * self.bytes()),
            Self::LowBits(bits) => format!("{bits}-bit PCM"),
            Self::Float32 | Self::Float64 => format!("{}-bit float", 8 * self.bytes()),
            Self::MuLaw => "µ-law".into(),
            Self::ALaw => "A-law".into(),
        }
    }

    /// The sample whose bytes make the unsigned number `word`.
    pub fn value(self, word: u64) -> f64 {
        let fraction = |word: u64, bits: u32| (word << (64 - bits)) as i64 as f64 / 2_f64.powi(63);
        match self {
            Self::Signed(bytes) => fraction(word, 8 * bytes as u32),
            Self::LowBits(bits) => fraction(word, bits),
            Self::Unsigned8 => fraction(word ^ 0x80, 8),
            Self::Float32 => f32::from_bits(word as u32).into(),
            Self::Float64 => f64::from_bits(word),
            Self::MuLaw => f64::from(mu_law(word as u8)) / 32768.0,
            Self::ALaw => f64::from(a_law(word as u8)) / 32768.0,
        }
    }
}

/// G.711: a sign, three bits of exponent and four of mantissa, all inverted.
pub(crate) fn mu_law(byte: u8) -> i16 {
    let exponent = !byte >> 4 & 7;
    let mantissa = i16::from(!byte & 15);
    let size = ((8 * mantissa + 132) << exponent) - 132;
    if byte & 0x80 == 0 { -size } else { size }
}

/// G.711: the same fields, with every other bit inverted.
pub(crate) fn a_law(byte: u8) -> i16 {
    let exponent = (byte ^ 0x55) >> 4 & 7;
    let mantissa = i16::from((byte ^ 0x55) & 15);
    let size =
        if exponent == 0 { 16 * mantissa + 8 } else { (16 * mantissa + 264) << (exponent - 1) };
    if byte & 0x80 == 0 { -size } else { size }
}

/// The format of interleaved samples, as a header states it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pcm {
    pub sample_rate: u64,
    pub channels: u64,
    pub coding: Coding,
    pub order: Order,
}

impl Pcm {
    /// Fails if the rate or the number of channels is beyond the limits.
    pub fn info(&self, format: &'static str) -> Result<AudioInfo> {
        AudioInfo::new(format, self.coding.name(), self.sample_rate, self.channels)
    }

    /// The bytes of one sample of every channel. The [`info`](Self::info) must be sound.
    pub fn stride(&self) -> usize {
        self.channels as usize * self.coding.bytes()
    }
}

/// Where a header says that the samples are, and how they are coded.
pub(crate) struct Layout {
    pub format: &'static str,
    pub pcm: Pcm,
    pub start: u64,
    /// The number of bytes, unless the writer could not know it.
    pub len: Option<u64>,
}
