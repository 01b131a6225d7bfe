//! The first bytes of the containers that we read.

use cepstra_files::Result;

use super::tags;
use crate::region::Region;

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Aiff,
    Au,
    Caf,
    Flac,
    Matroska,
    Mp4,
    Ogg,
    Shorten,
    Sphere,
    Wav,
    Wave64,
}

impl Container {
    /// The container whose header starts with `head`, which needs 12 bytes.
    pub fn starting(head: &[u8]) -> Option<Self> {
        let has = |start: usize, text: &[u8]| head.get(start..start + text.len()) == Some(text);
        let is_picture =
            [b"heic", b"heix", b"mif1", b"msf1", b"avif", b"crx "].iter().any(|&id| has(8, id));
        Some(match head.first_chunk()? {
            b"RIFF" | b"RIFX" | b"RF64" | b"BW64" if has(8, b"WAVE") => Self::Wav,
            b"riff" if has(4, b"\x2E\x91\xCF\x11") => Self::Wave64,
            b"FORM" if has(8, b"AIF") => Self::Aiff,
            b".snd" | b"dns." => Self::Au,
            b"NIST" => Self::Sphere,
            b"caff" if has(8, b"desc") => Self::Caf,
            b"fLaC" => Self::Flac,
            b"OggS" => Self::Ogg,
            b"\x1A\x45\xDF\xA3" => Self::Matroska,
            b"ajkg" => Self::Shorten,
            _ if has(4, b"ftyp") && !is_picture => Self::Mp4,
            // Older QuickTime files have no `ftyp`.
            size if !size.iter().all(u8::is_ascii_graphic)
                && (has(4, b"moov") || has(4, b"mdat")) =>
            {
                Self::Mp4
            }
            b"\0\0\0\x08" if has(4, b"wide") => Self::Mp4,
            _ => return None,
        })
    }

    /// Bytes that samples do not have by chance, and their place in the header. Ogg's demuxer
    /// looks for the next header itself, and shorten's has too few such bytes.
    fn mark(self) -> Option<(&'static [u8], u64)> {
        match self {
            Self::Wav => Some((b"WAVE", 8)),
            Self::Wave64 => Some((b"riff", 0)),
            Self::Aiff => Some((b"FORM", 0)),
            Self::Au => Some((b".snd\0\0\0", 0)),
            Self::Sphere => Some((b"NIST_1A\n", 0)),
            Self::Caf => Some((b"caff", 0)),
            Self::Flac => Some((b"fLaC\0\0\0\x22", 0)),
            Self::Mp4 => Some((b"ftyp", 4)),
            Self::Matroska => Some((b"\x1A\x45\xDF\xA3", 0)),
            Self::Ogg | Self::Shorten => None,
        }
    }
}

/// Where the next header like that at the origin is, from `from` on.
pub fn find_repeated(file: &mut Region, mut from: u64) -> Result<Option<u64>> {
    let container = Container::starting(file.bytes(0, 12)?);
    let Some((mark, place)) = container.and_then(Container::mark) else { return Ok(None) };
    while let Some(found) = file.find(from + place, mark)? {
        let start = found - place;
        if Container::starting(file.bytes(start, 12)?) == container {
            return Ok(Some(start));
        }
        from = start + 1;
    }
    Ok(None)
}

/// Where a header starts, if only zeros lie between `from` and it.
pub fn after_padding(file: &mut Region, from: u64) -> Result<Option<u64>> {
    let end = file.zeros_end(from)?;
    // MP4 starts with up to three zeros of its own.
    for start in end.saturating_sub(3).max(from)..=end {
        if Container::starting(file.bytes(start, 12)?).is_some() {
            return Ok(Some(start));
        }
    }
    Ok(None)
}

/// Whether a stream may well end at `position`: the file does, or a tag or another file starts.
pub fn is_boundary(file: &mut Region, position: u64) -> Result<bool> {
    let next = file.bytes(position, 64)?;
    Ok(next.is_empty() || tags::tag_len(next).is_some() || Container::starting(next).is_some())
}
