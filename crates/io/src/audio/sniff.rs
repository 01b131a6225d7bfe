//! Tells formats apart by their first bytes.

use std::fs::File;
use std::path::Path;

use super::pcm::Layout;
use super::{plain_headers, tags};
use crate::Result;
use crate::bytes::{Order, Region};

pub(super) enum Kind {
    Wav,
    Aiff,
    Au,
    Sphere,
    Htk(Layout),
    /// A format for `symphonia`, by name.
    Compressed(&'static str),
    /// A codec that we lack, by name.
    Unsupported(&'static str),
    /// MPEG frames, which have no signature that raw samples could not also have.
    Frames(&'static str),
    Unknown,
}

/// Whether a file starts like audio in a format that cepstra knows, even if it cannot decode it.
pub fn is_audio(path: impl AsRef<Path>) -> bool {
    let kind = || sniff(&mut Region::new(File::open(path)?)?);
    kind().is_ok_and(|kind| !matches!(kind, Kind::Unknown))
}

/// Also takes any leading tags off `file`.
pub(super) fn sniff(file: &mut Region) -> Result<Kind> {
    let tagged = tags::skip_leading(file)?;
    let head = file.peek(0, 64)?;
    let has = |start: usize, signature: &[u8]| {
        head.get(start..).is_some_and(|rest| rest.starts_with(signature))
    };
    Ok(match head.first_chunk().unwrap_or(&[0; 4]) {
        b"RIFF" | b"RIFX" | b"RF64" | b"BW64" if has(8, b"WAVE") => Kind::Wav,
        b"FORM" if has(8, b"AIF") => Kind::Aiff,
        b".snd" | b"dns." => Kind::Au,
        b"NIST" => Kind::Sphere,
        b"fLaC" => Kind::Compressed("FLAC"),
        b"OggS" if has(28, b"OpusHead") => Kind::Unsupported("Opus"),
        b"OggS" if has(28, b"Speex") => Kind::Unsupported("Speex"),
        b"OggS" => Kind::Compressed("Ogg"),
        [0x1A, 0x45, 0xDF, 0xA3] => Kind::Compressed("Matroska"),
        b"ajkg" => Kind::Unsupported("shorten"),
        b"#!AM" => Kind::Unsupported("AMR"),
        b"wvpk" => Kind::Unsupported("WavPack"),
        b"caff" => Kind::Unsupported("CAF"),
        b"riff" => Kind::Unsupported("Wave64"),
        [0x30, 0x26, 0xB2, 0x75] => Kind::Unsupported("WMA"),
        _ if has(4, b"ftyp") => Kind::Compressed("MP4"),
        _ => match plain_headers::htk_waveform(&head, file.len()) {
            Some(layout) => Kind::Htk(layout),
            None => headerless(file, &head, tagged)?,
        },
    })
}

fn headerless(file: &mut Region, head: &[u8], tagged: bool) -> Result<Kind> {
    if let Some((name, len)) = frame(head)
        && (len == file.len() || frame(&file.peek(len, 8)?).is_some())
    {
        return Ok(Kind::Frames(name));
    }
    // GSM frames have 33 bytes, and each starts with the same four bits.
    let frames = file.peek(0, 33 * 8)?;
    if frames.len() == 33 * 8
        && file.len().is_multiple_of(33)
        && frames.iter().step_by(33).all(|byte| byte >> 4 == 0xD)
    {
        return Ok(Kind::Frames("GSM 6.10"));
    }
    Ok(if tagged { Kind::Frames("MP3") } else { Kind::Unknown })
}

/// The codec and the size of the MP3 or ADTS frame that starts `bytes`.
fn frame(bytes: &[u8]) -> Option<(&'static str, u64)> {
    let &[0xFF, second, third, ..] = bytes else { return None };
    if second & 0xF6 == 0xF0 {
        return Some(("AAC", Order::Big.number(bytes, 3, 3) >> 5 & 0x1FFF))
            .filter(|&(_, len)| len >= 7);
    }
    let (kilobits, divisor, slots): (&[u64], _, _) = match second & 0xFE {
        0xFA => (&[32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320], 1, 144),
        version @ (0xF2 | 0xE2) => (
            &[8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
            if version == 0xF2 { 2 } else { 4 },
            72,
        ),
        _ => return None,
    };
    let rate = [44_100, 48_000, 32_000].get(usize::from(third >> 2 & 3))? / divisor;
    let bit_rate = 1000 * kilobits.get(usize::from(third >> 4).checked_sub(1)?)?;
    Some(("MP3", slots * bit_rate / rate + u64::from(third >> 1 & 1)))
}
