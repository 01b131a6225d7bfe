//! Vorbis, Opus and FLAC in Ogg. Each link of a chain is a part of its own.

use std::ops::Range;

use cepstra_files::bytes::Order::{Big, Little};
use cepstra_files::{Error, Result, require};

use super::flac_header::Shape;
use super::ogg_page::Page;
use super::signature;
use crate::limits;
use crate::region::Region;
use crate::remarks::Remarks;
use crate::track::{Batch, Codec, Demuxer, Ending, OpusHead, Time, Track};

pub fn track(file: &mut Region, remarks: &mut Remarks) -> Result<Track> {
    Ok(Track { picture_start: picture_start(file)?, ..audio_track(file, remarks)? })
}

/// From Theora's header and its first page of frames (sections 6.2 and A.2.3 of its specification).
fn picture_start(file: &mut Region) -> Result<Option<f64>> {
    const MOST_PAGES: usize = 1000;
    let (mut position, mut theora) = (0, None);
    for _ in 0..MOST_PAGES {
        let Some(page) = Page::find(file, position, &mut 0)? else { break };
        position = page.end;
        match theora {
            None if !page.is_first => break,
            None => {
                let head = file.bytes(page.body, 42)?;
                let period = Big.number(head, 26, 4) as f64 / Big.number(head, 22, 4) as f64;
                let shift = Big.number(head, 40, 2) >> 5 & 31;
                theora = head.starts_with(b"\x80theora").then_some((page.serial, period, shift));
            }
            Some((serial, period, shift)) if page.serial == serial && page.granule > 0 => {
                let frames = (page.granule >> shift) + (page.granule & ((1 << shift) - 1));
                let on_page = page.segments.iter().filter(|&&len| len < 255).count();
                return Ok(Some((frames as f64 - on_page as f64).max(0.0) * period));
            }
            Some(_) => {}
        }
    }
    Ok(None)
}

fn audio_track(file: &mut Region, remarks: &mut Remarks) -> Result<Track> {
    let (serial, head) = choose_stream(file, remarks)?;
    let stream = |sample_rate: u64, is_audio| Stream {
        serial,
        sample_rate: sample_rate as f64,
        ticks_per_sample: 1,
        spare_ticks: 0,
        is_audio,
        position: 0,
        latest: None,
        unfinished: Vec::new(),
        is_past_first_pages: false,
        has_given_audio: false,
        has_ended: false,
        wasted: 0,
    };
    if let Some(fields) = head.strip_prefix(b"OpusHead") {
        let is_audio =
            |packet: &[u8]| !packet.starts_with(b"OpusHead") && !packet.starts_with(b"OpusTags");
        let head = OpusHead::parse(fields, Little)?;
        let packets = Stream {
            ticks_per_sample: head.ticks_per_sample().into(),
            spare_ticks: (head.pre_skip % head.ticks_per_sample()).into(),
            ..stream(head.sample_rate().into(), is_audio)
        };
        return Ok(Track::new("Ogg", Codec::Opus(head), packets));
    }
    if head.starts_with(b"\x7FFLAC") {
        let stream_info = head.get(17..).unwrap_or_default().to_vec();
        let frames =
            stream(Shape::of_stream(&stream_info)?.sample_rate, |packet| packet[0] == 0xFF);
        return Ok(Track::new("Ogg", Codec::Flac(stream_info), frames));
    }
    if head.starts_with(b"\x01vorbis") {
        let mut batch = Batch::default();
        stream(1, |packet| packet.starts_with(b"\x05vorbis")).next(file, &mut batch)?;
        let setup = batch.iter().next().unwrap_or_default().to_vec();
        require!(!setup.is_empty(), "the Vorbis header is damaged or cut short");
        let packets = stream(Little.number(&head, 12, 4), |packet| packet[0] & 1 == 0);
        return Ok(Track::new("Ogg", Codec::Vorbis { identification: head, setup }, packets));
    }
    Err(Error::codec(if head.starts_with(b"Speex") { "Speex" } else { "this kind of Ogg" }))
}

/// The serial number and the first packet of the first audio stream.
fn choose_stream(file: &mut Region, remarks: &mut Remarks) -> Result<(u64, Vec<u8>)> {
    const AUDIO: [&[u8]; 8] = [
        b"OpusHead",
        b"\x01vorbis",
        b"\x7FFLAC",
        b"Speex",
        b"fLaC",
        b"CELT",
        b"PCM ",
        b"\x01audio",
    ];
    let mut chosen = None;
    let mut count = 0;
    let mut position = 0;
    while let Some(page) = Page::find(file, position, &mut 0)?
        && page.is_first
        && page.start == position
    {
        let head = file.bytes(page.body, (page.end - page.body) as usize)?;
        if AUDIO.iter().any(|name| head.starts_with(name)) {
            chosen.get_or_insert_with(|| (page.serial, head.to_vec()));
            count += 1;
        }
        position = page.end;
    }
    require!(position > 0, "the first Ogg page is damaged or missing, and with it the header");
    remarks.note_track(0, count);
    chosen.ok_or_else(|| Error::content("there is no audio track"))
}

#[derive(Clone)]
struct Stream {
    serial: u64,
    sample_rate: f64,
    ticks_per_sample: i64,
    /// The part of Opus's delay that is less than a sample. It comes off the end.
    spare_ticks: i64,
    /// Tells a packet, which is not empty, from the headers.
    is_audio: fn(&[u8]) -> bool,
    position: u64,
    /// The sequence number and the granule of our latest page.
    latest: Option<(u32, i64)>,
    /// The pieces of a packet that goes on in the next page.
    unfinished: Vec<Range<u64>>,
    is_past_first_pages: bool,
    has_given_audio: bool,
    has_ended: bool,
    wasted: u64,
}

impl Demuxer for Stream {
    fn next(&mut self, file: &mut Region, batch: &mut Batch) -> Result<Option<Ending>> {
        // Damage between our pages may have hit another stream's.
        let mut skipped = 0;
        while batch.packets.is_empty() {
            // A recorder that was stopped leaves no last page, and that is no damage.
            let is_whole = skipped == 0 && batch.lost_bytes == 0 && self.unfinished.is_empty();
            let is_page = file.bytes(self.position, 4)? == b"OggS";
            if !is_page && signature::is_boundary(file, self.position)? {
                return Ok(Some(Ending { position: self.position, is_early: !is_whole }));
            }
            let Some(page) = Page::find(file, self.position, &mut self.wasted)? else {
                return Ok(if self.has_ended {
                    Ending::at(self.position)
                } else {
                    Ending::early(file)
                });
            };
            if page.is_first && self.is_past_first_pages {
                let is_early = !self.has_ended && (!is_whole || page.start > self.position);
                return Ok(Some(Ending { position: page.start, is_early }));
            }
            skipped += page.start - self.position;
            self.position = page.end;
            self.is_past_first_pages |= !page.is_first;
            let is_repeated = self.latest == Some((page.sequence, page.granule));
            if page.serial == self.serial && !is_repeated {
                let latest = self.latest.replace((page.sequence, page.granule));
                if latest.is_some_and(|(sequence, _)| sequence.wrapping_add(1) != page.sequence) {
                    self.unfinished.clear();
                    // A broadcast has its headers, and then goes on from wherever it is.
                    batch.lost_bytes += skipped.max(u64::from(self.has_given_audio));
                }
                skipped = 0;
                self.take_packets(file, &page, batch)?;
            }
        }
        Ok(None)
    }
}

impl Stream {
    fn take_packets(&mut self, file: &mut Region, page: &Page, batch: &mut Batch) -> Result<()> {
        let mut lacks_its_start = page.continues_a_packet && self.unfinished.is_empty();
        if !page.continues_a_packet {
            self.unfinished.clear();
        }
        let mut position = page.body;
        for segments in page.segments.split_inclusive(|&len| len < 255) {
            let start = position;
            position += segments.iter().map(|&len| u64::from(len)).sum::<u64>();
            if std::mem::take(&mut lacks_its_start) {
                continue;
            }
            // Only a comment with a picture is larger, and its start is enough.
            if self.unfinished.len() < limits::PACKET_BYTES >> 16 {
                self.unfinished.push(start..position);
            }
            if segments.last() != Some(&255) {
                self.finish_packet(file, batch)?;
            }
        }
        let spare_ticks = if page.is_last { self.spare_ticks } else { 0 };
        let samples = page.granule.saturating_sub(spare_ticks) / self.ticks_per_sample;
        let seconds = samples as f64 / self.sample_rate;
        batch.time = match page.granule {
            ..0 => Time::Unknown,
            _ if page.is_last => Time::Last(seconds),
            _ => Time::End(seconds),
        };
        self.has_ended = page.is_last;
        Ok(())
    }

    fn finish_packet(&mut self, file: &mut Region, batch: &mut Batch) -> Result<()> {
        let start = batch.bytes.len();
        for piece in self.unfinished.drain(..) {
            batch
                .bytes
                .extend_from_slice(file.bytes(piece.start, (piece.end - piece.start) as usize)?);
        }
        if batch.bytes.len() > start && (self.is_audio)(&batch.bytes[start..]) {
            batch.packets.push(start..batch.bytes.len());
            self.has_given_audio = true;
        } else {
            batch.bytes.truncate(start);
        }
        Ok(())
    }
}
