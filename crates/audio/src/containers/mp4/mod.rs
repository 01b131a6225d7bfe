//! MP4, M4A, 3GP and QuickTime (ISO 14496-12).

mod boxes;
mod entry;
mod fragments;
mod run;
mod tables;
mod trim;

use std::ops::Range;

pub use self::entry::codec_name;
use cepstra_files::bytes::Order::Big;
use cepstra_files::{Error, Result, require};

use self::fragments::Fragments;
use self::run::Run;
use self::tables::{Chunks, Times};
use self::trim::Kept;
use crate::limits;
use crate::region::Region;
use crate::remarks::Remarks;
use crate::track::{Batch, Codec, Demuxer, Ending, Time, Track};

pub fn track(file: &mut Region, remarks: &mut Remarks) -> Result<Track> {
    let whole = 0..file.len();
    let movie = boxes::find(file, whole, &[b"moov"])?.ok_or_else(|| {
        Error::content(
            "it has no `moov` box, which lists the packets: it is cut short or unfinished",
        )
    })?;
    let mut audio = Vec::new();
    let mut picture = None;
    for track in boxes::children(file, movie.clone(), b"trak")? {
        match boxes::head(file, track.clone(), &[b"mdia", b"hdlr"])?.get(8..12) {
            Some(b"soun") => audio.push((boxes::head(file, track.clone(), &[b"tkhd"])?, track)),
            Some(b"vide") => picture = picture.or(Some(track)),
            _ => {}
        }
    }
    if audio.is_empty() && boxes::find(file, movie.clone(), &[b"cmov"])?.is_some() {
        return Err(Error::codec("compressed QuickTime"));
    }
    require!(!audio.is_empty(), "there is no audio track");
    let is_enabled = |header: &[u8]| Big.number(header, 0, 4) & 1 == 1;
    let chosen = audio.iter().position(|(header, _)| is_enabled(header)).unwrap_or(0);
    remarks.note_track(chosen, audio.len());
    let (_, track) = audio.swap_remove(chosen);

    let table = boxes::find(file, track.clone(), &[b"mdia", b"minf", b"stbl"])?.unwrap_or_default();
    let media = trim::Timing::parse(&boxes::head(file, track.clone(), &[b"mdia", b"mdhd"])?);
    let codec = entry::codec(file, table.clone(), media.scale as u64)?;
    let stride = match &codec {
        Codec::Pcm(pcm) => pcm.info("MP4").map(|_| pcm.stride() as u64)?,
        _ => 0,
    };
    let samples = Samples {
        run: Run::default(),
        chunks: Chunks::new(file, table.clone())?,
        times: Times::new(file, table)?,
        clock_rate: media.scale,
        fragments: fragments_of(file, &movie, &track)?,
        stride,
        bytes_given: 0,
        skips_blanks: matches!(codec, Codec::Opus(_)),
    };
    let mut found = Track::new("MP4", codec, samples);
    if let Some(picture) = picture {
        found.lead = start_of(file, &movie, &track)? - start_of(file, &movie, &picture)?;
    }
    match trim::kept(file, movie, track, &media)? {
        Kept::Timed(seconds) if stride == 0 => {
            found.kept.start = seconds.start;
            found.clock_end = seconds.end;
        }
        Kept::Timed(seconds) | Kept::Counted(seconds) => found.kept = seconds,
        Kept::Unstated => {}
    }
    Ok(found)
}

fn fragments_of(file: &mut Region, movie: &Range<u64>, track: &Range<u64>) -> Result<Fragments> {
    let header = boxes::head(file, track.clone(), &[b"tkhd"])?;
    let id = Big.number(&header, if header.first() == Some(&1) { 20 } else { 12 }, 4);
    Fragments::new(file, movie.clone(), id)
}

/// The second at which a player starts a track: after its empty edit, and at its first fragment's
/// time if all of it is in fragments.
fn start_of(file: &mut Region, movie: &Range<u64>, track: &Range<u64>) -> Result<f64> {
    let wait = trim::wait(file, movie.clone(), track.clone())?;
    let sizes = boxes::head(file, track.clone(), &[b"mdia", b"minf", b"stbl", b"stsz"])?;
    if Big.number(&sizes, 8, 4) > 0 {
        return Ok(wait);
    }
    let media = trim::Timing::parse(&boxes::head(file, track.clone(), &[b"mdia", b"mdhd"])?);
    let first = fragments_of(file, movie, track)?.next(file, &mut 0)?;
    Ok(wait + first.ok().and_then(|run| run.time).map_or(0.0, |ticks| ticks as f64 / media.scale))
}

/// What MP4 calls a sample is a packet: first those of the tables, then those of any fragments.
#[derive(Clone)]
struct Samples {
    run: Run,
    chunks: Chunks,
    times: Times,
    clock_rate: f64,
    fragments: Fragments,
    /// The bytes of PCM for one moment, or 0 for another codec.
    stride: u64,
    bytes_given: u64,
    /// Opus would take the zeros of a hole for packets, and for shorter ones than were there.
    skips_blanks: bool,
}

impl Demuxer for Samples {
    fn next(&mut self, file: &mut Region, batch: &mut Batch) -> Result<Option<Ending>> {
        /// A true packet of zeros is shorter.
        const BLANK: [u8; 8] = [0; 8];
        let mut is_in_hole = false;
        loop {
            if let Some(ending) = self.next_packet(file, batch)? {
                return Ok(Some(Ending { is_early: ending.is_early || is_in_hole, ..ending }));
            }
            let blank = &BLANK[..if is_in_hole { 1 } else { BLANK.len() }];
            is_in_hole = self.skips_blanks && batch.bytes.starts_with(blank);
            if !is_in_hole {
                return Ok(None);
            }
            let lost_bytes = batch.lost_bytes + batch.bytes.len() as u64;
            batch.clear();
            batch.lost_bytes = lost_bytes;
        }
    }
}

impl Samples {
    fn next_packet(&mut self, file: &mut Region, batch: &mut Batch) -> Result<Option<Ending>> {
        while self.run.count == 0 {
            self.run = match self.chunks.next(file)? {
                Some(run) => run,
                None if !self.chunks.is_complete() => return Ok(Ending::early(file)),
                None => match self.fragments.next(file, &mut batch.lost_bytes)? {
                    Ok(run) => run,
                    Err(ending) => return Ok(Some(ending)),
                },
            };
        }
        let mut rest = self.run.clone();
        let packet = rest.take(file, self.stride)?;
        let len = packet.end - packet.start;
        // Tables could list the same bytes again and again.
        let bytes_given = self.bytes_given + len.max(1);
        if packet.end.max(bytes_given) > file.len() || len > limits::PACKET_BYTES as u64 {
            return Ok(Ending::early(file));
        }
        let listed_time = if self.stride == 0 { self.times.next(file)? } else { None };
        let ticks = self.run.time.or(listed_time).filter(|_| self.clock_rate > 0.0);
        batch.time =
            ticks.map_or(Time::Unknown, |ticks| Time::Start(ticks as f64 / self.clock_rate));
        batch.push(file.bytes(packet.start, len as usize)?);
        self.run = rest;
        self.bytes_given = bytes_given;
        Ok(None)
    }
}
