//! The description of a track's codec.

use std::ops::Range;

use cepstra_files::bytes::Order::{Big, Little};
use cepstra_files::{Error, Result, require};
use memchr::memmem::find_iter;

use super::boxes;
use crate::pcm::{Coding, Pcm};
use crate::region::Region;
use crate::track::{Codec, OpusHead};

/// `clock_rate` is the track's, which stands in for a sample rate that 16 bits cannot hold.
pub fn codec(file: &mut Region, table: Range<u64>, clock_rate: u64) -> Result<Codec> {
    let descriptions = boxes::head(file, table, &[b"stsd"])?;
    require!(descriptions.len() >= 44, "the description of the codec is missing or cut short");
    let entry = &descriptions[8..];
    let entry = &entry[..(Big.number(entry, 0, 4) as usize).clamp(36, entry.len())];
    let name = &entry[4..8];
    let others = &descriptions[8 + entry.len()..];
    if Big.number(&descriptions, 4, 4) > 1 && others.chunks(entry.len()).any(|other| other != entry)
    {
        return Err(Error::codec(format_args!("changing {} in MP4", codec_name(name))));
    }
    let setup = |name: &[u8; 4]| inner_box(entry, name).unwrap_or_default();
    Ok(match name {
        b"mp4a" => elementary_stream(setup(b"esds"))?,
        b".mp3" | b".mp2" | b"ms\0U" | b"ms\0P" => Codec::Mpeg,
        b"alac" => Codec::alac(setup(b"alac").get(4..).unwrap_or_default())?,
        b"fLaC" => Codec::Flac(setup(b"dfLa").get(8..).unwrap_or_default().to_vec()),
        b"Opus" => Codec::Opus(OpusHead::parse(setup(b"dOps"), Big)?),
        _ => Codec::Pcm(pcm(entry, clock_rate)?),
    })
}

/// The name of a codec's four letters, which CAF uses too.
pub fn codec_name(letters: &[u8]) -> String {
    let name = match letters {
        b"mp4a" | b"aac " | b"aach" | b"aacp" => "AAC",
        b"samr" => "AMR",
        b"sawb" => "AMR-WB",
        b"ac-3" => "AC-3",
        b"ec-3" => "E-AC-3",
        b"dtsc" | b"dtsh" | b"dtsl" | b"dtse" => "DTS",
        b"ima4" | b"ms\0\x11" => "IMA ADPCM",
        b"agsm" => "GSM 6.10",
        b"ilbc" => "iLBC",
        b"opus" => "Opus",
        b"enca" | b"drms" | b"aavd" => "encrypted",
        _ => return format!("`{}`", letters.escape_ascii()),
    };
    name.into()
}

/// Writers disagree on the size of the fields before these boxes, and on nesting them in `wave`.
fn inner_box<'a>(entry: &'a [u8], name: &[u8; 4]) -> Option<&'a [u8]> {
    find_iter(entry, name).filter(|&at| at >= 40).find_map(|at| {
        let len = Big.number(entry, at - 4, 4) as usize;
        entry.get(at + 4..(at - 4).saturating_add(len))
    })
}

fn pcm(entry: &[u8], clock_rate: u64) -> Result<Pcm> {
    let field = |start, len| Big.number(entry, start, len);
    let (sample_rate, channels, bits) = match (field(16, 2), field(32, 2)) {
        (2, _) => (f64::from_bits(field(40, 8)).round() as u64, field(48, 4), field(56, 4)),
        (_, rate) if rate == 0 || rate == clock_rate & 0xFFFF => {
            (clock_rate, field(24, 2), field(26, 2))
        }
        (_, rate) => (rate, field(24, 2), field(26, 2)),
    };
    let bytes = bits.div_ceil(8);
    let is_little =
        inner_box(entry, b"enda").is_some_and(|flag| Big.number(flag, 0, 2) & 0xFF == 1);
    let order_if = |is_little: bool| if is_little { Little } else { Big };
    let (coding, order) = match &entry[4..8] {
        b"raw " | b"NONE" if bytes == 1 => (Coding::Unsigned8, Big),
        b"twos" | b"raw " | b"NONE" => (Coding::signed(bytes)?, Big),
        b"sowt" => (Coding::signed(bytes)?, Little),
        b"in24" => (Coding::Signed(3), order_if(is_little)),
        b"in32" => (Coding::Signed(4), order_if(is_little)),
        b"fl32" => (Coding::Float32, order_if(is_little)),
        b"fl64" => (Coding::Float64, order_if(is_little)),
        b"ulaw" => (Coding::MuLaw, Big),
        b"alaw" => (Coding::ALaw, Big),
        // The flags are: float, big-endian, signed.
        b"lpcm" if field(64, 4) == channels * bytes => match field(60, 4) {
            flags if flags & 1 != 0 => (Coding::float(bytes)?, order_if(flags & 2 == 0)),
            flags if flags & 4 == 0 && bytes == 1 => (Coding::Unsigned8, Big),
            flags => (Coding::signed(bytes)?, order_if(flags & 2 == 0)),
        },
        name @ (b"ipcm" | b"fpcm") => {
            let setup = inner_box(entry, b"pcmC").unwrap_or_default();
            let bytes = Big.number(setup, 5, 1) / 8;
            let coding = if name == b"ipcm" { Coding::signed(bytes) } else { Coding::float(bytes) };
            (coding?, order_if(Big.number(setup, 4, 1) & 1 == 1))
        }
        other => return Err(Error::codec(codec_name(other))),
    };
    Ok(Pcm { sample_rate, channels, coding, order })
}

/// The descriptors of ISO 14496-1.
fn elementary_stream(esds: &[u8]) -> Result<Codec> {
    let decoder = || {
        let stream = descriptor(esds.get(4..)?, 3)?;
        // The flags announce a stream that it depends on, an address, and a clock's stream.
        let flags = *stream.get(2)?;
        let mut start = if flags & 0x80 == 0 { 3 } else { 5 };
        start += if flags & 0x40 == 0 { 0 } else { 1 + usize::from(*stream.get(start)?) };
        start += if flags & 0x20 == 0 { 0 } else { 2 };
        descriptor(stream.get(start..)?, 4).filter(|decoder| decoder.len() >= 13)
    };
    let decoder =
        decoder().ok_or_else(|| Error::content("the description of the codec is damaged"))?;
    match decoder[0] {
        0x40 | 0x66..=0x68 => {
            Ok(Codec::Aac(descriptor(&decoder[13..], 5).unwrap_or_default().to_vec()))
        }
        0x69 | 0x6B => Ok(Codec::Mpeg),
        0xA5 => Err(Error::codec("AC-3")),
        0xA9 => Err(Error::codec("DTS")),
        0xDD => Err(Error::codec("Vorbis in MP4")),
        other => Err(Error::codec(format_args!("MP4 object type {other:#04x}"))),
    }
}

/// The content of the descriptor that starts `bytes`, if it has this tag.
fn descriptor(bytes: &[u8], tag: u8) -> Option<&[u8]> {
    let digits = bytes.strip_prefix(&[tag])?;
    let last = digits.iter().take(4).position(|&byte| byte < 0x80)?;
    let len = digits[..=last].iter().fold(0, |len, &byte| len << 7 | usize::from(byte & 0x7F));
    let content = &digits[last + 1..];
    Some(&content[..len.min(content.len())])
}
