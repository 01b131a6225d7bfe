//! Microsoft's `WAVEFORMATEX`, which describes the audio in WAV, Wave64, AVI and some Matroska.

use cepstra_files::bytes::Order;
use cepstra_files::{Error, Result, require};

use super::{frames, signature, tags};
use crate::pcm::{Coding, Layout, Pcm};
use crate::region::Region;
use crate::track::{Adpcm, Batch, Codec, Content, Demuxer, Ending, Track};

pub enum WaveFormat {
    Pcm(Pcm),
    Adpcm(Adpcm),
    Mpeg,
}

impl WaveFormat {
    pub fn parse(fields: &[u8], order: Order) -> Result<Self> {
        require!(fields.len() >= 16, "the `fmt` chunk has {} bytes; it needs 16", fields.len());
        let field = |start, len| order.number(fields, start, len);
        let channels = field(2, 2);
        let sample_rate = field(4, 4);
        let block = field(12, 2);
        let bits = field(14, 2);
        let is_extensible = field(0, 2) == 0xFFFE;

        // The block size gives the container of each sample, unless it contradicts the bit depth.
        let container =
            block.checked_div(channels).filter(|&len| len * channels == block && 8 * len >= bits);
        let bytes = container.unwrap_or(bits.div_ceil(8));
        let coding = match (if is_extensible { field(24, 4) } else { field(0, 2) }, bytes) {
            (1, 1) => Coding::Unsigned8,
            (1, 4) if bits == 24 && !is_extensible => Coding::LowBits(24),
            (1, _) => Coding::signed(bytes)?,
            (3, _) => Coding::float(bytes)?,
            (6, _) => Coding::ALaw,
            (7, _) => Coding::MuLaw,
            (tag @ (0x02 | 0x11), _) if bits == 4 && (1..=2).contains(&channels) => {
                require!(block > 8 * channels, "an ADPCM block of {block} bytes is too small");
                return Ok(Self::Adpcm(Adpcm {
                    is_ima: tag == 0x11,
                    sample_rate,
                    channels: channels as usize,
                    block_bytes: block as usize,
                }));
            }
            (0x50 | 0x55, _) => return Ok(Self::Mpeg),
            (tag, _) => return Err(Error::codec(codec_name(tag))),
        };
        Ok(Self::Pcm(Pcm { sample_rate, channels, coding, order }))
    }

    /// The audio in the `len` bytes from `start`.
    pub fn content(
        self,
        file: &mut Region,
        format: &'static str,
        start: u64,
        len: Option<u64>,
    ) -> Result<Content> {
        let mut end = || -> Result<u64> {
            if let Some(len) = len {
                return Ok(start + len);
            }
            let next_file = signature::find_repeated(file, start)?.unwrap_or(file.len());
            Ok(tags::audio_end(file, start..next_file, Order::Little)?)
        };
        Ok(match self {
            Self::Pcm(pcm) => Content::Samples(Layout { format, pcm, start, len }),
            Self::Adpcm(adpcm) => {
                let blocks = Blocks { position: start, end: end()?, len: adpcm.block_bytes };
                Content::Packets(Track::new(format, Codec::Adpcm(adpcm), blocks))
            }
            Self::Mpeg => {
                let within = start..end()?;
                Content::Packets(frames::track(file, Some(format), within)?)
            }
        })
    }
}

/// The name of a format tag.
pub fn codec_name(tag: u64) -> String {
    let name = match tag {
        0x01 | 0x03 => "PCM",
        0x02 => "Microsoft ADPCM",
        0x06 => "A-law",
        0x07 => "µ-law",
        0x11 => "IMA ADPCM",
        0x22 => "TrueSpeech",
        0x31 => "GSM 6.10",
        0x45 | 0x64 => "G.726",
        0x50 => "MP2",
        0x55 => "MP3",
        0x65 | 0x28F => "G.722",
        0xFF | 0x1600 | 0x1610 | 0x706D => "AAC",
        0x160..=0x163 => "WMA",
        0x2000 => "AC-3",
        0x2001 => "DTS",
        _ => return format!("WAV format {tag:#06x}"),
    };
    name.into()
}

/// Packets of one size. The last may be shorter.
#[derive(Clone)]
struct Blocks {
    position: u64,
    end: u64,
    len: usize,
}

impl Demuxer for Blocks {
    fn next(&mut self, file: &mut Region, batch: &mut Batch) -> Result<Option<Ending>> {
        if self.position >= self.end {
            return Ok(Ending::at(self.end));
        }
        let len = (self.end - self.position).min(self.len as u64);
        if self.position + len > file.len() {
            return Ok(Ending::early(file));
        }
        batch.push(file.bytes(self.position, len as usize)?);
        self.position += len;
        Ok(None)
    }
}
