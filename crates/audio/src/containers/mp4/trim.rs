//! The encoder's delay and padding in an MP4 file.

use std::ops::Range;

use cepstra_files::bytes::Order::Big;
use cepstra_files::{Error, Result};
use memchr::memmem;

use super::boxes;
use crate::limits;
use crate::region::Region;

/// The clock in an `mvhd` or `mdhd` box.
pub struct Timing {
    /// Ticks per second.
    pub scale: f64,
    len: f64,
}

impl Timing {
    pub fn parse(header: &[u8]) -> Self {
        let size = if header.first() == Some(&1) { 8 } else { 4 };
        Self {
            scale: Big.number(header, 4 + 2 * size, 4) as f64,
            len: Big.number(header, 8 + 2 * size, size) as f64,
        }
    }
}

/// The seconds that are the recording.
pub enum Kept {
    /// Among the decoded samples.
    Counted(Range<f64>),
    /// On the track's clock, which falls behind the samples where clips were joined.
    Timed(Range<f64>),
    Unstated,
}

struct Edit {
    /// In the movie's ticks.
    len: f64,
    /// In the media's ticks. None for an empty edit, which only delays the track.
    start: Option<f64>,
}

fn edits(file: &mut Region, track: Range<u64>) -> Result<Vec<Edit>> {
    let list = boxes::head(file, track, &[b"edts", b"elst"])?;
    let size = if list.first() == Some(&1) { 8 } else { 4 };
    let rows = list.get(8..).unwrap_or_default().chunks_exact(2 * size + 4);
    let edit = |row: &[u8]| Edit {
        len: Big.number(row, 0, size) as f64,
        start: (row[size] < 0x80).then(|| Big.number(row, size, size) as f64),
    };
    Ok(rows.take(Big.number(&list, 4, 4) as usize).map(edit).collect())
}

/// The seconds of the empty edits at a track's start.
pub fn wait(file: &mut Region, movie: Range<u64>, track: Range<u64>) -> Result<f64> {
    let movie_scale = Timing::parse(&boxes::head(file, movie, &[b"mvhd"])?).scale;
    let empty = edits(file, track)?.into_iter().take_while(|edit| edit.start.is_none());
    Ok(empty.map(|edit| edit.len / movie_scale).sum())
}

pub fn kept(
    file: &mut Region,
    movie: Range<u64>,
    track: Range<u64>,
    media: &Timing,
) -> Result<Kept> {
    let mut edits =
        edits(file, track)?.into_iter().filter_map(|edit| Some((edit.start?, edit.len)));
    let edit = edits.next();
    if edits.next().is_some() {
        return Err(Error::codec("MP4's cut and spliced"));
    }
    if media.scale == 0.0 {
        return Ok(Kept::Unstated);
    }
    for user_data in boxes::children(file, movie.clone(), b"udta")? {
        let len = (user_data.end - user_data.start).min(limits::HEADER_BYTES as u64);
        if let Some(kept) = itunes_range(file.bytes(user_data.start, len as usize)?, media.len) {
            return Ok(Kept::Counted(kept.start / media.scale..kept.end / media.scale));
        }
    }

    let movie_scale = Timing::parse(&boxes::head(file, movie.clone(), &[b"mvhd"])?).scale;
    let Some((start, len)) = edit.filter(|_| movie_scale > 0.0) else { return Ok(Kept::Unstated) };
    let len = len / movie_scale;
    let start = start / media.scale;
    // The header of a fragmented file was written before its length was known.
    if len == 0.0 || boxes::find(file, movie, &[b"mvex"])?.is_some() {
        return Ok(Kept::Timed(start..f64::INFINITY));
    }
    // The edit's length is rounded to the movie's coarse clock; the media's own is exact.
    let exact = [media.len / media.scale, start + media.len / media.scale]
        .into_iter()
        .find(|end| (start + len - end).abs() <= 1.0 / movie_scale);
    Ok(Kept::Timed(start..exact.unwrap_or(start + len)))
}

/// Apple's encoders write the delay, the padding and the length as hexadecimal text. Converters copy
/// that with the other tags, so it counts only if it fits the `media_len`.
fn itunes_range(bytes: &[u8], media_len: f64) -> Option<Range<f64>> {
    /// Writers differ by a packet in what they count.
    const SLACK: f64 = 2048.0;
    let name = memmem::find(bytes, b"iTunSMPB")?;
    let text = String::from_utf8_lossy(bytes.get(name + 24..name + 24 + 44)?);
    let mut fields = text.split_whitespace().skip(1);
    let mut field = || Some(u64::from_str_radix(fields.next()?, 16).ok()? as f64);
    let (delay, padding, len) = (field()?, field()?, field()?);
    let fits = (len - SLACK..=delay + len + padding + SLACK).contains(&media_len);
    (len > 0.0 && fits).then_some(delay..delay + len)
}
