use cepstra_files::bytes::Order;
use cepstra_files::{Error, Result};

use crate::pcm::{Coding, Layout, Pcm};

/// The format of audio that has no header.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RawFormat {
    encoding: String,
    pcm: Pcm,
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
        let order = if encoding.ends_with("be") { Order::Big } else { Order::Little };
        let pcm = Pcm { sample_rate: sample_rate.into(), channels: channels as u64, coding, order };
        pcm.info("raw")?;
        Ok(Self { encoding: encoding.into(), pcm })
    }

    /// The rate in Hz.
    pub fn sample_rate(&self) -> u32 {
        self.pcm.sample_rate as u32
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.pcm.channels as usize
    }

    /// The encoding's name.
    pub fn encoding(&self) -> &str {
        &self.encoding
    }

    pub(crate) fn layout(&self, len: Option<u64>) -> Layout {
        Layout { format: "raw", pcm: self.pcm, start: 0, len }
    }
}
