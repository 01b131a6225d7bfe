//! MPEG audio and ADTS: frames that follow each other with no container.

use std::ops::Range;

use cepstra_files::bytes::Order::Big;
use cepstra_files::{Error, Result};

use super::frame_header::{Header, Layer};
use super::{signature, tags};
use crate::region::Region;
use crate::track::{Batch, Codec, Demuxer, Ending, Time, Track};

/// Whether frames that we decode start at the origin.
pub fn start_here(file: &mut Region) -> Result<bool> {
    Ok(chain(file, 0, 2)?.is_some_and(|first| first.layer != Layer::One))
}

/// Whether frames of layer 1 start at the origin. Their header is what two quiet samples look like.
pub fn are_of_layer_one(file: &mut Region) -> Result<bool> {
    Ok(chain(file, 0, 4)?.is_some_and(|first| first.layer == Layer::One))
}

/// Where the first frame `within` a range is.
pub fn find_first(file: &mut Region, within: Range<u64>) -> Result<Option<u64>> {
    search(file, within, None)
}

/// `format` is that of a container around the frames.
pub fn track(file: &mut Region, format: Option<&'static str>, within: Range<u64>) -> Result<Track> {
    let start = match Header::parse(file.bytes(within.start, Header::MOST_BYTES)?) {
        Some(_) => Some(within.start),
        None => search(file, within.clone(), None)?,
    };
    let no_frame = || Error::content("there is no frame of MPEG audio in it");
    let start = start.ok_or_else(no_frame)?;
    let first = Header::parse(file.bytes(start, Header::MOST_BYTES)?).ok_or_else(no_frame)?;
    let (name, codec) = match first.layer {
        Layer::Adts => ("AAC", Codec::Adts),
        Layer::Three => ("MP3", Codec::Mpeg),
        Layer::One | Layer::Two => ("MP2", Codec::Mpeg),
    };

    let summary = Summary::parse(&first, file.bytes(start, first.len)?);
    let position = start + summary.map_or(0, |_| first.len as u64);
    let Summary { samples, trim } = summary.unwrap_or_default();
    let frames = Frames {
        first,
        start: position,
        position,
        end: within.end,
        samples: 0,
        last_sample: trim.and(samples).unwrap_or(u64::MAX),
    };
    let mut track = Track::new(format.unwrap_or(name), codec, frames);
    let seconds = |samples: u64| samples as f64 / f64::from(first.sample_rate);
    // Writers disagree on whether the count includes the summary's own frame.
    track.promised = samples.map(|samples| seconds(samples - first.samples as u64));
    if let Some((delay, padding)) = trim {
        const DECODER_DELAY: u64 = 529;
        let start = delay + DECODER_DELAY;
        let end = samples.map(|all| all.saturating_sub(padding.saturating_sub(DECODER_DELAY)));
        track.kept = seconds(start)..end.map_or(f64::INFINITY, seconds);
        track.promised = end.map(|end| seconds(end.saturating_sub(start)));
    }
    Ok(track)
}

/// What an encoder tells in a first frame that has no audio.
#[derive(Clone, Copy, Default)]
struct Summary {
    samples: Option<u64>,
    /// The encoder's delay and padding.
    trim: Option<(u64, u64)>,
}

impl Summary {
    fn parse(header: &Header, frame: &[u8]) -> Option<Self> {
        if header.layer != Layer::Three {
            return None;
        }
        let samples = |count: u64| (count > 0).then_some(count * header.samples as u64);
        if frame.get(36..40) == Some(b"VBRI") {
            return Some(Self { samples: samples(Big.number(frame, 50, 4)), trim: None });
        }
        let tag = [4, header.own_len]
            .into_iter()
            .filter_map(|start| frame.get(start + header.side_len()..))
            .find(|tag| tag.starts_with(b"Xing") || tag.starts_with(b"Info"))?;
        // Flags tell which there are of: frames, bytes, a table for seeking, and a quality.
        let flags = Big.number(tag, 4, 4);
        let fields_len: usize =
            (0..4).filter(|n| flags >> n & 1 == 1).map(|n| [4, 4, 100, 4][n]).sum();
        let lame = tag.get(8 + fields_len..).unwrap_or_default();
        let has_trim = lame.len() >= 24 && [&b"LAME"[..], b"Lavf", b"Lavc"].contains(&&lame[..4]);
        let trim = Big.number(lame, 21, 3);
        Some(Self {
            samples: samples(Big.number(tag, 8, 4) * (flags & 1)),
            trim: has_trim.then_some((trim >> 12, trim & 0xFFF)),
        })
    }
}

#[derive(Clone)]
struct Frames {
    first: Header,
    start: u64,
    position: u64,
    end: u64,
    /// The samples so far, with an estimate of those that were lost.
    samples: u64,
    /// Frames beyond this are another file's, since this one's padding comes before them.
    last_sample: u64,
}

impl Demuxer for Frames {
    fn next(&mut self, file: &mut Region, batch: &mut Batch) -> Result<Option<Ending>> {
        while self.position < self.end && self.samples < self.last_sample {
            let head = file.bytes(self.position, 64)?;
            if let Some(len) = tags::tag_len(head) {
                self.position = (self.position + len).min(file.len());
                continue;
            }
            let Some(header) = Header::parse(head).filter(|next| self.first.leads_to(next)) else {
                if head.is_empty() {
                    return Ok(Ending::early(file));
                }
                self.pass_junk(file, batch)?;
                continue;
            };
            if self.position + header.len as u64 > self.end.min(file.len()) {
                return Ok(Ending::early(file));
            }
            let frame = file.bytes(self.position, header.len)?;
            if Summary::parse(&header, frame).is_some() {
                break;
            }
            batch.push(frame);
            batch.time = Time::Start(self.samples as f64 / f64::from(header.sample_rate));
            self.position += header.len as u64;
            self.samples += header.samples as u64;
            return Ok(None);
        }
        Ok(Ending::at(self.position))
    }
}

impl Frames {
    /// Moves on to the next frame of this stream, or ends it if there is none.
    fn pass_junk(&mut self, file: &mut Region, batch: &mut Batch) -> Result<()> {
        let found = match signature::is_boundary(file, self.position)? {
            true => None,
            false => search(file, self.position..self.end, Some(&self.first))?,
        };
        let Some(next) = found else {
            self.end = self.position;
            return Ok(());
        };
        let junk_len = next - self.position;
        let is_padding = junk_len < 16
            && file.bytes(self.position, junk_len as usize)?.iter().all(|&byte| byte == 0);
        let header = Header::parse(file.bytes(next, Header::MOST_BYTES)?);
        if !header.is_some_and(|header| self.first.leads_to(&header)) {
            self.end = next;
        } else if !is_padding {
            let frames_so_far = self.samples / self.first.samples as u64;
            let usual_len =
                (self.position - self.start + self.first.len as u64) / (frames_so_far + 1);
            let lost_frames = (junk_len + usual_len / 2) / usual_len.max(1);
            self.samples += lost_frames.max(1) * self.first.samples as u64;
            batch.lost_bytes += junk_len;
        }
        self.position = next;
        Ok(())
    }
}

/// The first place `within` where frames start. Fewer are proof enough if they are like `known`.
fn search(file: &mut Region, within: Range<u64>, known: Option<&Header>) -> Result<Option<u64>> {
    let mut from = within.start;
    while let Some(at) = file.find(from, &[0xFF])?.filter(|&at| at < within.end) {
        let header = Header::parse(file.bytes(at, Header::MOST_BYTES)?);
        if let Some(header) = header.filter(|header| header.layer != Layer::One) {
            let is_expected = at == within.start || known.is_some_and(|own| own.leads_to(&header));
            if chain(file, at, if is_expected { 3 } else { 6 })?.is_some() {
                return Ok(Some(at));
            }
        }
        from = at + 1;
    }
    Ok(None)
}

/// The first of `count` frames in a row from `start`. Fewer do if the stream plainly ends there.
fn chain(file: &mut Region, start: u64, count: usize) -> Result<Option<Header>> {
    let Some(first) = Header::parse(file.bytes(start, Header::MOST_BYTES)?) else {
        return Ok(None);
    };
    let count = if first.layer == Layer::Two { 2 * count } else { count };
    let mut position = start + first.len as u64;
    for found in 1..count {
        match Header::parse(file.bytes(position, Header::MOST_BYTES)?) {
            Some(next) if first.leads_to(&next) => position += next.len as u64,
            _ => {
                let is_enough = (start == 0 || 2 * found + 1 >= count) && position <= file.len();
                return Ok((is_enough && signature::is_boundary(file, position)?).then_some(first));
            }
        }
    }
    Ok(Some(first))
}
