//! AIFF and AIFC. They share WAV's chunks, and so its tolerance of what pipes leave.

use cepstra_files::bytes::Order::{Big, Little};
use cepstra_files::{Error, Result, require};

use super::chunks;
use crate::pcm::{Coding, Layout, Pcm};
use crate::region::Region;

pub fn layout(file: &mut Region) -> Result<Layout> {
    let is_aifc = file.bytes(8, 4)? == b"AIFC";
    let chunk = chunks::find(file, Big, b"COMM")?;
    let common = file.bytes(chunk.start, chunk.len.min(22) as usize)?.to_vec();
    require!(common.len() >= if is_aifc { 22 } else { 18 }, "the `COMM` chunk is cut short");
    let field = |start, len| Big.number(&common, start, len);
    // An 80-bit float: a biased exponent, then a mantissa with its leading one.
    let sample_rate =
        (field(10, 8) as f64 * 2_f64.powi(field(8, 2) as i32 - 16_383 - 63)).round() as u64;

    let compression = if is_aifc { common[18..].to_ascii_lowercase() } else { b"none".to_vec() };
    let integers = || Coding::signed(field(6, 2).div_ceil(8));
    let (coding, order) = match &compression[..] {
        b"none" | b"twos" | b"in24" | b"in32" => (integers()?, Big),
        b"sowt" => (integers()?, Little),
        b"raw " => (Coding::Unsigned8, Big),
        b"fl32" => (Coding::Float32, Big),
        b"fl64" => (Coding::Float64, Big),
        b"ulaw" => (Coding::MuLaw, Big),
        b"alaw" => (Coding::ALaw, Big),
        b"gsm " => return Err(Error::codec("GSM 6.10")),
        other => return Err(Error::codec(format_args!("AIFC `{}`", other.escape_ascii()))),
    };

    let sound = chunks::find(file, Big, b"SSND")?;
    let skipped = 8 + Big.number(file.bytes(sound.start, 4)?, 0, 4);
    // The chunk may count a byte of padding, which the number of samples does not.
    let counted = Some(field(2, 4) * field(0, 2) * coding.bytes() as u64).filter(|&len| len > 0);
    let len = sound
        .known_len()
        .and_then(|len| len.checked_sub(skipped))
        .filter(|&len| len > 0)
        .map(|len| len.min(counted.unwrap_or(len)));
    Ok(Layout {
        format: if is_aifc { "AIFC" } else { "AIFF" },
        pcm: Pcm { sample_rate, channels: field(0, 2), coding, order },
        start: sound.start + skipped,
        len,
    })
}
