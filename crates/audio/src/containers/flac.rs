//! FLAC's own container. A frame does not state its size: it ends where the next one starts.

use cepstra_files::bytes::Order::Big;
use cepstra_files::{Error, Result, require};
use memchr::memmem::find_iter;

use super::flac_header::{FRAME_CRC, Header, MOST_BYTES, STREAM_INFO_BYTES, Shape};
use super::signature::{self, Container};
use super::tags;
use crate::limits;
use crate::region::Region;
use crate::track::{Batch, Codec, Demuxer, Ending, Time, Track};

pub fn track(file: &mut Region) -> Result<Track> {
    let (stream_info, position) = match Header::parse(file.bytes(0, MOST_BYTES)?) {
        Some(Header { shape, .. }) => {
            require!(shape.sample_rate > 0 && shape.bits > 0, "these FLAC frames have no header");
            (shape.stream_info(), 0)
        }
        None => (file.bytes(8, STREAM_INFO_BYTES)?.to_vec(), metadata_end(file)?),
    };
    let mut shape = Shape::of_stream(&stream_info)?;
    let total = Big.number(&stream_info, 13, 5) & ((1 << 36) - 1);
    let first = Header::parse(file.bytes(position, MOST_BYTES)?);
    // A frame's header has a checksum, and the stream's has none.
    if let Some(own) = first.map(|first| first.shape) {
        shape.channels = own.channels;
        shape.bits = if own.bits > 0 { own.bits } else { shape.bits };
        shape.sample_rate = if own.sample_rate > 0 { own.sample_rate } else { shape.sample_rate };
    }
    let usual_samples = first.map_or(Big.number(&stream_info, 2, 2), |first| first.samples);
    let frames = Frames { shape, usual_samples, position, samples: 0, total, wasted: 0 };
    let mut track = Track::new("FLAC", Codec::Flac(shape.stream_info()), frames);
    // A stretch that was copied out of a longer file keeps that one's count and frame numbers.
    let skipped = first.map_or(0, |first| first.first_sample(usual_samples));
    track.promised = Some(total.saturating_sub(skipped) as f64 / shape.sample_rate as f64);
    Ok(track)
}

fn metadata_end(file: &mut Region) -> Result<u64> {
    let mut position = 4;
    for _ in 0..limits::CHUNKS {
        let head = file.bytes(position, MOST_BYTES)?;
        if Header::parse(head).is_some() {
            return Ok(position);
        }
        require!(head.len() >= 4, "the FLAC header is cut short");
        position += 4 + Big.number(head, 1, 3);
        if head[0] >= 0x80 {
            require!(position <= file.len(), "the FLAC header is cut short");
            return Ok(position);
        }
    }
    Err(Error::content(format_args!("the FLAC header has over {} blocks", limits::CHUNKS)))
}

#[derive(Clone)]
struct Frames {
    shape: Shape,
    /// The size of the blocks, where frames are counted in place of samples.
    usual_samples: u64,
    position: u64,
    /// Where the latest frame ends in time.
    samples: u64,
    /// The samples that the header counts, or 0.
    total: u64,
    /// The bytes that were searched in vain for the end of a frame.
    wasted: u64,
}

impl Demuxer for Frames {
    fn next(&mut self, file: &mut Region, batch: &mut Batch) -> Result<Option<Ending>> {
        let start = self.position;
        let mut position = start;
        while self.wasted <= (1 << 24) + 8 * position {
            let header = Header::parse(file.bytes(position, MOST_BYTES)?);
            if let Some(header) = header
                && let Some(len) = self.frame_len(file, position, &header)?
            {
                if !self.shape.admits(&header) {
                    return Ok(Some(Ending { position, is_early: position > start }));
                }
                let first = header.first_sample(self.usual_samples);
                batch.push(file.bytes(position, len)?);
                batch.time = Time::Start(first as f64 / self.shape.sample_rate as f64);
                batch.lost_bytes = position - start;
                self.position = position + len as u64;
                self.samples = first + header.samples;
                return Ok(None);
            }
            let is_complete = self.total > 0 && self.samples == self.total;
            if position == start && (is_complete || signature::is_boundary(file, start)?) {
                return Ok(Ending::at(start));
            }
            let Some(next) = next_candidate(file, position + 1)? else { break };
            if Container::starting(file.bytes(next, 12)?).is_some() {
                return Ok(Some(Ending { position: next, is_early: true }));
            }
            position = next;
        }
        let rest = start..file.len();
        let is_tag = tags::audio_end(file, rest, Big)? == start;
        Ok(if is_tag { Ending::at(start) } else { Ending::early(file) })
    }
}

impl Frames {
    /// None if the frame is damaged or cut short. Damage may also show only to the decoder.
    fn frame_len(
        &mut self,
        file: &mut Region,
        start: u64,
        header: &Header,
    ) -> Result<Option<usize>> {
        // Twice the size of the plain samples, to which any encoder falls back.
        let bits = self.shape.bits.max(header.shape.bits);
        let most = (header.samples * header.shape.channels * bits / 4 + 1024) as usize;
        let bytes = file.bytes(start, most)?;
        let mut crc = FRAME_CRC.digest();
        let mut checked = 0;
        for at in find_iter(bytes, &bytes[..2]).skip(1) {
            let Some(next) = Header::parse(&bytes[at..]) else { continue };
            if next.number == header.next_number() && self.shape.admits(&next) {
                return Ok(Some(at));
            }
            crc.update(&bytes[checked..at]);
            checked = at;
            if crc.clone().finalize() == 0 {
                return Ok(Some(at));
            }
        }

        // No frame follows, so only the checksum can tell. It is also 0 by chance, at times.
        let mut crc = FRAME_CRC.digest();
        let ends: Vec<usize> = (1..=bytes.len())
            .filter(|&len| {
                crc.update(&bytes[len - 1..len]);
                crc.clone().finalize() == 0
            })
            .collect();
        self.wasted += bytes.len() as u64;
        for &len in &ends {
            if signature::is_boundary(file, start + len as u64)? {
                return Ok(Some(len));
            }
        }
        // The decoder does not mind bytes after a frame, but they must not be a later frame's.
        let bytes = file.bytes(start, most)?;
        let later = (find_iter(bytes, &bytes[..2]).skip(1))
            .find(|&at| Header::parse(&bytes[at..]).is_some_and(|next| self.shape.admits(&next)));
        Ok(ends.into_iter().rfind(|&len| len <= later.unwrap_or(most)))
    }
}

/// The next place from `from` on where a frame or a new stream may start.
fn next_candidate(file: &mut Region, mut from: u64) -> Result<Option<u64>> {
    const STEP: usize = 1 << 14;
    while from < file.len() {
        let bytes = file.bytes(from, STEP + MOST_BYTES)?;
        let found = memchr::memchr2_iter(0xFF, b'f', bytes).find(|&at| {
            Header::parse(&bytes[at..]).is_some() || bytes[at..].starts_with(b"fLaC\0\0\0\x22")
        });
        if let Some(at) = found {
            return Ok(Some(from + at as u64));
        }
        from += STEP as u64;
    }
    Ok(None)
}
