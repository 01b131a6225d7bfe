//! Samples of a fixed size, which all the uncompressed containers share.

use std::io::{Read, Seek, SeekFrom};

use super::{AudioInfo, tags};
use crate::bytes::{Order, Region};
use crate::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Coding {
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

    fn decode(self, order: Order, bytes: &[u8], samples: &mut Vec<f64>) {
        let words = bytes.chunks_exact(self.bytes()).map(|word| order.number(word, 0, word.len()));
        let fraction = |word: u64, bits: u32| (word << (64 - bits)) as i64 as f64 / 2_f64.powi(63);
        match self {
            // The commonest case, in a form that the compiler vectorises.
            Self::Signed(2) if order == Order::Little => {
                samples.extend(
                    bytes
                        .as_chunks()
                        .0
                        .iter()
                        .map(|&word| f64::from(i16::from_le_bytes(word)) / 32768.0),
                );
            }
            Self::Signed(bytes) => {
                samples.extend(words.map(|word| fraction(word, 8 * bytes as u32)))
            }
            Self::LowBits(bits) => samples.extend(words.map(|word| fraction(word, bits))),
            Self::Unsigned8 => samples.extend(words.map(|word| fraction(word ^ 0x80, 8))),
            Self::Float32 => samples.extend(order.floats(bytes)),
            Self::Float64 => samples.extend(words.map(f64::from_bits)),
            Self::MuLaw => samples.extend(bytes.iter().map(|&byte| mu_law(byte))),
            Self::ALaw => samples.extend(bytes.iter().map(|&byte| a_law(byte))),
        }
    }
}

/// G.711: a sign, three bits of exponent and four of mantissa, all inverted.
fn mu_law(byte: u8) -> f64 {
    let (exponent, mantissa) = (!byte >> 4 & 7, i32::from(!byte & 15));
    let size = ((8 * mantissa + 132) << exponent) - 132;
    f64::from(if byte & 0x80 == 0 { -size } else { size }) / 32768.0
}

/// G.711: the same fields, with every other bit inverted.
fn a_law(byte: u8) -> f64 {
    let (exponent, mantissa) = ((byte ^ 0x55) >> 4 & 7, i32::from((byte ^ 0x55) & 15));
    let size =
        if exponent == 0 { 16 * mantissa + 8 } else { (16 * mantissa + 264) << (exponent - 1) };
    f64::from(if byte & 0x80 == 0 { -size } else { size }) / 32768.0
}

/// The format of audio that has no header.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RawFormat {
    sample_rate: u32,
    channels: usize,
    encoding: String,
    coding: Coding,
    order: Order,
}

impl RawFormat {
    /// The names of the encodings, which are ffmpeg's.
    pub const ENCODINGS: &[&str] = &[
        "s16le", "s16be", "s24le", "s24be", "s32le", "s32be", "f32le", "f32be", "f64le", "f64be",
        "s8", "u8", "mulaw", "alaw",
    ];

    /// Interleaved samples in one of the [`ENCODINGS`](Self::ENCODINGS).
    pub fn new(sample_rate: u32, channels: usize, encoding: &str) -> Result<Self> {
        let coding = match encoding {
            "s16le" | "s16be" => Coding::Signed(2),
            "s24le" | "s24be" => Coding::Signed(3),
            "s32le" | "s32be" => Coding::Signed(4),
            "f32le" | "f32be" => Coding::Float32,
            "f64le" | "f64be" => Coding::Float64,
            "s8" => Coding::Signed(1),
            "u8" => Coding::Unsigned8,
            "mulaw" => Coding::MuLaw,
            "alaw" => Coding::ALaw,
            _ => {
                return Err(Error::content(format_args!(
                    "unknown encoding `{encoding}`; use one of {}",
                    Self::ENCODINGS.join(", ")
                )));
            }
        };
        let raw = Self {
            sample_rate,
            channels,
            encoding: encoding.into(),
            coding,
            order: if encoding.ends_with("be") { Order::Big } else { Order::Little },
        };
        raw.layout(0).info().map(|_| raw)
    }

    /// The rate in Hz.
    pub fn sample_rate(&self) -> u32 {
        self.sample_rate
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.channels
    }

    /// The encoding's name.
    pub fn encoding(&self) -> &str {
        &self.encoding
    }

    pub(super) fn layout(&self, file_len: u64) -> Layout {
        let Self { coding, order, .. } = *self;
        Layout {
            format: "raw",
            sample_rate: self.sample_rate.into(),
            channels: self.channels as u64,
            coding,
            order,
            start: 0,
            len: Some(file_len),
        }
    }
}

/// Where a header says that the samples are, and how they are coded.
pub(super) struct Layout {
    pub format: &'static str,
    pub sample_rate: u64,
    pub channels: u64,
    pub coding: Coding,
    pub order: Order,
    pub start: u64,
    /// The number of bytes, unless the writer could not know it.
    pub len: Option<u64>,
}

impl Layout {
    pub fn info(&self) -> Result<AudioInfo> {
        AudioInfo::new(self.format, self.coding.name(), self.sample_rate, self.channels)
    }
}

pub(super) struct PcmDecoder {
    data: Region,
    coding: Coding,
    order: Order,
    /// The bytes of one sample of every channel.
    stride: u64,
    bytes: Vec<u8>,
}

/// The bytes after `len`, if they are many and are no chunk, tag or padding.
fn unexplained_bytes(file: &mut Region, len: u64, order: Order) -> Result<Option<u64>> {
    const MANY: u64 = 1024;
    if file.len().saturating_sub(len) < MANY {
        return Ok(None);
    }
    let next = file.peek(len + len % 2, MANY)?;
    let is_explained = next[..3].iter().all(u8::is_ascii_alphanumeric)
        || next[0] == b'_'
        || next.iter().all(|&byte| byte == 0);
    Ok(Some(tags::audio_end(file, order)?.saturating_sub(len))
        .filter(|&extra| extra >= MANY && !is_explained))
}

impl PcmDecoder {
    /// The layout's [`info`](Layout::info) must be sound.
    pub fn new(mut file: Region, layout: &Layout, warnings: &mut Vec<String>) -> Result<Self> {
        let stride = layout.channels * layout.coding.bytes() as u64;
        file.narrow(layout.start, u64::MAX);
        let len = match layout.len {
            Some(len) if len / stride > file.len() / stride => {
                warnings.push(format!(
                    "the file is truncated: it has {} of its {} samples",
                    file.len() / stride,
                    len / stride
                ));
                file.len()
            }
            Some(len) => {
                if let Some(extra) = unexplained_bytes(&mut file, len, layout.order)? {
                    warnings.push(format!("{extra} bytes follow the samples that the header counts; if they are audio, the header is wrong"));
                }
                len
            }
            None => tags::audio_end(&mut file, layout.order)?,
        };
        file.narrow(0, len / stride * stride);
        Ok(Self {
            data: file,
            coding: layout.coding,
            order: layout.order,
            stride,
            bytes: Vec::new(),
        })
    }

    pub fn len(&self) -> u64 {
        self.data.len() / self.stride
    }

    pub fn seek(&mut self, sample: u64) -> Result<()> {
        self.data.seek(SeekFrom::Start(sample.min(self.len()) * self.stride))?;
        Ok(())
    }

    /// Appends the next interleaved samples; none at the end.
    pub fn decode(&mut self, samples: &mut Vec<f64>) -> Result<()> {
        const PIECE_BYTES: u64 = 1 << 14;
        let left = self.data.len() - self.data.stream_position()?;
        self.bytes.resize(PIECE_BYTES.next_multiple_of(self.stride).min(left) as usize, 0);
        self.data.read_exact(&mut self.bytes)?;
        self.coding.decode(self.order, &self.bytes, samples);
        Ok(())
    }
}
