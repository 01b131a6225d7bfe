//! WAV. `hound` reads an ordinary header; RF64, RIFX, G.711 and damaged sizes need our own.

use std::io::{BufReader, Seek};

use super::chunks;
use super::pcm::{Coding, Layout};
use crate::bytes::{Order, Region};
use crate::error::require;
use crate::{Error, Result};

/// None for ADPCM, which is for `symphonia`.
pub(super) fn layout(file: &mut Region) -> Result<Option<Layout>> {
    match ordinary(file) {
        Some(layout) => Ok(Some(layout)),
        None => tolerant(file),
    }
}

/// A header that `hound` accepts, and whose samples fill the rest of the file exactly.
fn ordinary(file: &mut Region) -> Option<Layout> {
    let file_len = file.len();
    file.rewind().ok()?;
    let wav = hound::WavReader::new(BufReader::with_capacity(256, file)).ok()?;
    let (spec, samples) = (wav.spec(), wav.len());
    let coding = match (spec.sample_format, spec.bits_per_sample) {
        (hound::SampleFormat::Float, 32) => Coding::Float32,
        (hound::SampleFormat::Int, 8) => Coding::Unsigned8,
        (hound::SampleFormat::Int, bits @ (16 | 24 | 32)) => Coding::Signed(usize::from(bits / 8)),
        _ => return None,
    };
    let (start, len) =
        (wav.into_inner().stream_position().ok()?, u64::from(samples) * coding.bytes() as u64);
    let (sample_rate, channels) = (spec.sample_rate.into(), spec.channels.into());
    (start + len == file_len).then_some(Layout {
        format: "WAV",
        sample_rate,
        channels,
        coding,
        order: Order::Little,
        start,
        len: Some(len),
    })
}

fn tolerant(file: &mut Region) -> Result<Option<Layout>> {
    let (format, order) = match &file.peek(0, 4)?[..] {
        b"RIFF" => ("WAV", Order::Little),
        b"RIFX" => ("RIFX", Order::Big),
        _ => ("RF64", Order::Little),
    };
    let chunk = chunks::find(file, order, b"fmt ")?;
    let fmt = file.peek(chunk.start, chunk.len.min(40))?;
    require!(fmt.len() >= 16, "the `fmt` chunk has {} bytes; it needs 16", fmt.len());
    let field = |start, len| order.number(&fmt, start, len);
    let (channels, sample_rate, block, bits) =
        (field(2, 2), field(4, 4), field(12, 2), field(14, 2));
    let extensible = field(0, 2) == 0xFFFE;

    // The block size gives the container of each sample, unless it contradicts the bit depth.
    let container =
        block.checked_div(channels).filter(|&bytes| bytes * channels == block && 8 * bytes >= bits);
    let bytes = container.unwrap_or(bits.div_ceil(8));
    let coding = match (if extensible { field(24, 4) } else { field(0, 2) }, bytes) {
        (1, 1) => Coding::Unsigned8,
        (1, 4) if bits == 24 && !extensible => Coding::LowBits(24),
        (1, _) => Coding::signed(bytes)?,
        (3, 4) => Coding::Float32,
        (3, 8) => Coding::Float64,
        (6, _) => Coding::ALaw,
        (7, _) => Coding::MuLaw,
        (0x02 | 0x11, _) => return Ok(None),
        (3, _) => return Err(Error::codec(format_args!("{bits}-bit float"))),
        (0x31, _) => return Err(Error::codec("GSM 6.10")),
        (0x55, _) => return Err(Error::codec("MP3-in-WAV")),
        (0x45 | 0x64, _) => return Err(Error::codec("G.726")),
        (0x65 | 0x28F, _) => return Err(Error::codec("G.722")),
        (tag, _) => return Err(Error::codec(format_args!("WAV format {tag:#06x}"))),
    };

    let data = chunks::find(file, order, b"data")?;
    let mut len = data.known_len();
    if format == "RF64" && len.is_none() {
        let sizes = chunks::find(file, order, b"ds64")?;
        len = Some(order.number(&file.peek(sizes.start, 16)?, 8, 8))
            .filter(|len| (1..i64::MAX as u64).contains(len));
    }
    Ok(Some(Layout { format, sample_rate, channels, coding, order, start: data.start, len }))
}
