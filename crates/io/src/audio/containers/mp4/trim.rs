//! The encoder's delay and padding in an MP4 file.

use std::ops::Range;

use memchr::memmem;

use super::boxes;
use crate::audio::region::Region;
use crate::bytes::Order::Big;
use crate::{Error, Result, limits};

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

pub fn kept(
    file: &mut Region,
    movie: Range<u64>,
    track: Range<u64>,
    media: &Timing,
) -> Result<Kept> {
    let list = boxes::head(file, track, &[b"edts", b"elst"])?;
    let size = if list.first() == Some(&1) { 8 } else { 4 };
    let rows = list.get(8..).unwrap_or_default().chunks_exact(2 * size + 4);
    // A start of −1 is an empty edit, which only delays the track.
    let mut edits = rows.take(Big.number(&list, 4, 4) as usize).filter(|edit| edit[size] < 0x80);
    let edit = edits.next();
    if edits.next().is_some() {
        return Err(Error::codec("MP4's cut and spliced"));
    }
    if media.scale == 0.0 {
        return Ok(Kept::Unstated);
    }
    for user_data in boxes::children(file, movie.clone(), b"udta")? {
        let len = (user_data.end - user_data.start).min(limits::HEADER_BYTES as u64);
        if let Some(kept) = itunes_range(file.bytes(user_data.start, len as usize)?) {
            return Ok(Kept::Counted(
                kept.start as f64 / media.scale..kept.end as f64 / media.scale,
            ));
        }
    }

    let movie_scale = Timing::parse(&boxes::head(file, movie.clone(), &[b"mvhd"])?).scale;
    let Some(edit) = edit.filter(|_| movie_scale > 0.0) else { return Ok(Kept::Unstated) };
    let len = Big.number(edit, 0, size) as f64 / movie_scale;
    let start = Big.number(edit, size, size) as f64 / media.scale;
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

/// Apple's encoders write the delay, the padding and the length as hexadecimal text.
fn itunes_range(bytes: &[u8]) -> Option<Range<u64>> {
    let name = memmem::find(bytes, b"iTunSMPB")?;
    let text = String::from_utf8_lossy(bytes.get(name + 24..name + 24 + 44)?);
    let mut fields = text.split_whitespace().map(|field| u64::from_str_radix(field, 16).ok());
    let delay = fields.nth(1)??;
    let len = fields.nth(1)??;
    (len > 0).then(|| delay..delay.saturating_add(len))
}
