//! The encoder's delay and padding in an MP4 file, which `symphonia` does not apply.

use std::io;
use std::ops::Range;

use crate::bytes::Order::Big;
use crate::bytes::Region;
use crate::limits;

/// The part of the decoded audio that is the recording.
pub(super) enum Trim {
    Samples(Range<u64>),
    Seconds(Range<f64>),
}

impl Trim {
    pub fn samples(self, rate: u32) -> Range<u64> {
        let sample = |seconds: f64| (seconds * f64::from(rate)).round() as u64;
        match self {
            Self::Samples(range) => range,
            Self::Seconds(range) => sample(range.start)..sample(range.end),
        }
    }
}

pub(super) fn trim(file: &mut Region) -> io::Result<Option<Trim>> {
    let Some(movie) = children(file, 0..file.len(), b"moov")?.pop() else { return Ok(None) };
    for user_data in children(file, movie.clone(), b"udta")? {
        let bytes = file.peek(
            user_data.start,
            (user_data.end - user_data.start).min(limits::HEADER_BYTES as u64),
        )?;
        if let Some(kept) = itunes_range(&bytes) {
            return Ok(Some(Trim::Samples(kept)));
        }
    }
    let (movie_scale, _) = timing(&content(file, movie.clone(), &[b"mvhd"])?);
    for track in children(file, movie, b"trak")? {
        if content(file, track.clone(), &[b"mdia", b"hdlr"])?.get(8..12) == Some(b"soun") {
            let media = timing(&content(file, track.clone(), &[b"mdia", b"mdhd"])?);
            return Ok(edit_range(&content(file, track, &[b"edts", b"elst"])?, movie_scale, media));
        }
    }
    Ok(None)
}

/// Apple's encoders write the delay, the padding and the length as hexadecimal text.
fn itunes_range(bytes: &[u8]) -> Option<Range<u64>> {
    let name = bytes.windows(8).position(|window| window == b"iTunSMPB")?;
    let text = String::from_utf8_lossy(bytes.get(name + 24..name + 24 + 44)?);
    let mut fields = text.split_whitespace().map(|field| u64::from_str_radix(field, 16).ok());
    let (delay, len) = (fields.nth(1)??, fields.nth(1)??);
    (len > 0).then(|| delay..delay.saturating_add(len))
}

fn edit_range(list: &[u8], movie_scale: f64, (media_scale, media_len): (f64, f64)) -> Option<Trim> {
    let size = if list.first()? == &1 { 8 } else { 4 };
    let mut edits = list.get(8..)?.chunks_exact(2 * size + 4).take(Big.number(list, 4, 4) as usize);
    // A start of −1 is an empty edit, which only delays the track.
    let edit =
        edits.find(|edit| edit[size] < 0x80).filter(|_| movie_scale > 0.0 && media_scale > 0.0)?;
    let (len, start) = (
        Big.number(edit, 0, size) as f64 / movie_scale,
        Big.number(edit, size, size) as f64 / media_scale,
    );
    // The edit's length is rounded to the movie's coarse clock; the media's own is exact.
    let exact = [media_len / media_scale, start + media_len / media_scale]
        .into_iter()
        .find(|end| (start + len - end).abs() <= 1.0 / movie_scale);
    let end = if len == 0.0 { f64::INFINITY } else { exact.unwrap_or(start + len) };
    Some(Trim::Seconds(start..end))
}

/// The ticks per second and the duration in an `mvhd` or `mdhd` box.
fn timing(header: &[u8]) -> (f64, f64) {
    let size = if header.first() == Some(&1) { 8 } else { 4 };
    (Big.number(header, 4 + 2 * size, 4) as f64, Big.number(header, 8 + 2 * size, size) as f64)
}

/// The first bytes of the box at `path`, or none.
fn content(file: &mut Region, mut within: Range<u64>, path: &[&[u8; 4]]) -> io::Result<Vec<u8>> {
    for name in path {
        within = children(file, within, name)?.pop().unwrap_or(0..0);
    }
    file.peek(within.start, (within.end - within.start).min(256))
}

/// The contents of the boxes called `name` directly `within` a range.
fn children(file: &mut Region, within: Range<u64>, name: &[u8; 4]) -> io::Result<Vec<Range<u64>>> {
    let (mut found, mut position) = (Vec::new(), within.start);
    for _ in 0..limits::CHUNKS {
        let head = file.peek(position, 16)?;
        let left = within.end - position;
        let (header, len) = match Big.number(&head, 0, 4) {
            0 => (8, left),
            1 => (16, Big.number(&head, 8, 8)),
            len => (8, len),
        };
        if !(header..=left).contains(&len) {
            break;
        }
        if head.get(4..8) == Some(name) {
            found.push(position + header..position + len);
        }
        position += len;
    }
    Ok(found)
}
