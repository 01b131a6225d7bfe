//! A part whose packets go through a decoder.

use std::collections::VecDeque;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cepstra_files::{Error, Result, require};

use crate::block::{Block, Samples};
use crate::codecs::{self, Decoder};
use crate::info::AudioInfo;
use crate::part::Part;
use crate::region::Region;
use crate::remarks::Remarks;
use crate::timeline::{Filling, Slot, Timeline};
use crate::track::{Batch, Ending, Track};

/// Positions count all decoded samples, the encoder's delay among them.
pub(crate) struct Packets {
    info: AudioInfo,
    decoder: Box<dyn Decoder>,
    timeline: Timeline,
    batch: Batch,
    slots: VecDeque<Slot>,
    /// The place of the latest packet, whose samples the decoder still holds if it `is_sound`.
    held: Range<u64>,
    is_sound: bool,
    is_pause: bool,
    /// The next sample to give.
    wanted: u64,
    kept: Range<u64>,
    promised: Option<u64>,
    /// The first is the start. The others come with the scan for the length.
    bookmarks: Vec<Timeline>,
    /// The samples to decode before a wanted one. None if that is all of them.
    warm_up: Option<u64>,
    /// The samples in all pauses, once the length is known.
    paused: u64,
    len: Option<u64>,
    end: Option<u64>,
    sound_packets: u64,
    damaged_packets: u64,
}

impl Packets {
    pub fn new(file: &mut Region, track: Track) -> Result<Self> {
        let opened = contained(|| codecs::open(file, &track))
            .ok_or_else(|| Error::content("the header is too damaged to decode"))??;
        let info = AudioInfo::new(track.format, opened.name, opened.sample_rate, opened.channels)?;
        let sample = |seconds: f64| (seconds * f64::from(info.sample_rate)).round() as u64;
        let timeline =
            Timeline::new(track.demuxer, info.sample_rate, track.picture_start, track.clock_end);
        let mut kept = sample(track.kept.start)..sample(track.kept.end);
        let mut batch = Batch::default();
        let mut slots = VecDeque::new();
        if opened.decoder.overlaps() {
            // Vorbis marks a delay by a first page that has more samples than its time says.
            let mut ahead = timeline.clone();
            ahead.next(file, &*opened.decoder, &mut batch, &mut slots)?;
            kept.start = kept.start.max(ahead.position.min((-ahead.offset).round() as u64));
            slots.clear();
        }
        Ok(Self {
            decoder: opened.decoder,
            bookmarks: vec![timeline.clone()],
            timeline,
            batch,
            slots,
            held: 0..0,
            is_sound: false,
            is_pause: false,
            wanted: kept.start,
            kept,
            promised: track.promised.map(sample),
            warm_up: None,
            paused: 0,
            len: None,
            end: None,
            sound_packets: 0,
            damaged_packets: 0,
            info,
        })
    }

    fn decode(&mut self, slot: Slot) {
        self.held = slot.samples;
        self.is_sound = false;
        self.is_pause = matches!(slot.filling, Filling::Pause);
        let packet = match slot.filling {
            Filling::Packet(packet) => packet,
            Filling::Lost => return self.decoder.reset(),
            Filling::Pause => return,
        };
        match contained(|| self.decoder.decode(&self.batch.bytes[packet])) {
            Some(decoded) => {
                self.is_sound =
                    decoded.is_some_and(|len| len as u64 >= self.held.end - self.held.start);
            }
            None => self.decoder.reset(),
        }
        self.sound_packets += u64::from(self.is_sound && !self.held.is_empty());
        self.damaged_packets += u64::from(!self.is_sound);
    }

    /// Takes note of the end, which `timeline` has reached, and gives the length.
    fn finish(&mut self, ending: Ending, timeline: &Timeline, remarks: &mut Remarks) -> u64 {
        self.paused = timeline.paused;
        if timeline.paused > 0 {
            remarks.note("its timestamps skip ahead, and the gaps were filled with silence".into());
        }
        let len = timeline.position.min(self.kept.end).saturating_sub(self.kept.start);
        match self.promised {
            Some(promised) if len < promised => remarks.warn(format!(
                "the file is truncated or damaged: it has {len} of its {promised} samples"
            )),
            _ if ending.is_early => remarks.warn(format!(
                "the file is truncated or damaged: its audio breaks off after {len} samples"
            )),
            _ => {}
        }
        self.end = Some(ending.position);
        len
    }

    /// The latest bookmark from which decoding reaches the true state before `position`.
    fn bookmark_for(&self, position: u64) -> &Timeline {
        let Some(warm_up) = self.warm_up else { return &self.bookmarks[0] };
        let (before, after) =
            self.bookmarks.split_at(self.bookmarks.partition_point(|own| own.position <= position));
        // A pause does nothing to warm the decoder up.
        let paused = after.first().map_or(self.paused, |mark| mark.paused);
        let latest = position.saturating_sub(paused + warm_up);
        &before[before[1..].partition_point(|mark| mark.position - mark.paused <= latest)]
    }
}

impl Part for Packets {
    fn info(&self) -> &AudioInfo {
        &self.info
    }

    fn next(
        &mut self,
        file: &mut Region,
        remarks: &mut Remarks,
        take: &mut dyn FnMut(Block) -> Result<()>,
    ) -> Result<bool> {
        /// A gap may be long.
        const MOST_SAMPLES: u64 = 1 << 16;
        while self.wanted >= self.held.end.min(self.kept.end) {
            if let Some(slot) = self.slots.pop_front().filter(|_| self.wanted < self.kept.end) {
                self.decode(slot);
            } else if let Some(ending) =
                self.timeline.next(file, &*self.decoder, &mut self.batch, &mut self.slots)?
            {
                require!(
                    self.sound_packets > 0 || self.damaged_packets == 0 || self.len.is_some(),
                    "none of its {} packets could be decoded as {}",
                    self.damaged_packets,
                    self.info.encoding
                );
                self.finish(ending, &self.timeline.clone(), remarks);
                return Ok(false);
            }
        }
        let end = self.held.end.min(self.kept.end).min(self.wanted + MOST_SAMPLES);
        let range = (self.wanted - self.held.start) as usize..(end - self.held.start) as usize;
        self.wanted = end;
        let block = match self.is_sound {
            true => self.decoder.block(),
            false if self.is_pause => Block::new(Samples::Pause, self.info.channels, 0),
            false => Block::new(Samples::Lost, self.info.channels, 0),
        };
        take(Block { range, ..block })?;
        Ok(true)
    }

    fn len(&mut self, file: &mut Region, remarks: &mut Remarks) -> Result<u64> {
        /// Beyond this, every other one goes, so memory does not grow with the file.
        const MOST_BOOKMARKS: usize = 4096;
        if let Some(len) = self.len {
            return Ok(len);
        }
        self.bookmarks.truncate(1);
        let mut timeline = self.bookmarks[0].clone();
        let mut spacing = u64::from(self.info.sample_rate) / 8;
        let mut next_mark = spacing;
        let mut batch = Batch::default();
        let mut slots = VecDeque::new();
        let ending = loop {
            if let Some(ending) = timeline.next(file, &*self.decoder, &mut batch, &mut slots)? {
                break ending;
            }
            batch.iter().for_each(|packet| self.decoder.survey(packet));
            if timeline.position >= next_mark {
                if self.bookmarks.len() == MOST_BOOKMARKS {
                    self.bookmarks = self.bookmarks.drain(..).step_by(2).collect();
                    spacing *= 2;
                }
                self.bookmarks.push(timeline.clone());
                next_mark = timeline.position + spacing;
            }
        };
        self.warm_up = self.decoder.warm_up();
        let len = self.finish(ending, &timeline, remarks);
        self.len = Some(len);
        Ok(len)
    }

    fn seek(&mut self, sample: u64) {
        self.wanted = self.kept.start.saturating_add(sample);
        let bookmark = self.bookmark_for(self.wanted);
        // Packets beyond the kept audio were passed without decoding.
        let was_drained = self.slots.is_empty() && self.timeline.position > self.held.end;
        if self.wanted < self.held.start || bookmark.position > self.held.end || was_drained {
            self.timeline = bookmark.clone();
            self.held = self.timeline.position..self.timeline.position;
            self.slots.clear();
            self.decoder.reset();
        }
    }

    fn must_restart_for(&self, sample: u64) -> bool {
        self.warm_up.is_none() && self.kept.start.saturating_add(sample) < self.held.start
    }

    fn end(&self) -> Option<u64> {
        self.end
    }
}

/// A decoder that panics on a damaged file must not take a whole corpus down.
fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}
