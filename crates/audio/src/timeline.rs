//! Gives every packet its place in time without decoding it. Decoding and seeking both follow
//! these places, so they agree, and damage moves nothing that comes after it.

use std::collections::VecDeque;
use std::ops::Range;

use cepstra_files::Result;

use crate::codecs::Decoder;
use crate::pauses::Pauses;
use crate::region::Region;
use crate::track::{Batch, Demuxer, Ending, Time};

/// The place of one packet, or of a gap.
#[derive(Clone)]
pub(crate) struct Slot {
    pub samples: Range<u64>,
    pub filling: Filling,
}

#[derive(Clone)]
pub(crate) enum Filling {
    /// Where the packet is in its batch.
    Packet(Range<usize>),
    Lost,
    Pause,
}

#[derive(Clone)]
pub(crate) struct Timeline {
    demuxer: Box<dyn Demuxer>,
    rate: f64,
    /// In samples.
    clock_end: f64,
    /// The number of samples in all slots so far.
    pub position: u64,
    /// The container's clock minus `position`, in samples.
    pub offset: f64,
    /// The samples among those that fill pauses, where no packet was lost.
    pub paused: u64,
    pauses: Pauses,
    /// Whether the first packet too can be late.
    has_picture: bool,
    /// The size of the latest block, or 0 at the start and after a gap.
    previous_block: usize,
    /// The latest size that was known, which stands in for that of a damaged packet.
    usual_block: usize,
    /// The silence that gaps may still add. A damaged time must not make hours of it.
    allowance: f64,
}

impl Timeline {
    /// No codec that we read spends less than about one byte on so many samples of sound.
    const SAMPLES_PER_LOST_BYTE: f64 = 64.0;
    /// For packets that are missing without a trace.
    const SPARE_SECONDS: f64 = 30.0;

    pub fn new(
        demuxer: Box<dyn Demuxer>,
        rate: u32,
        picture_start: Option<f64>,
        clock_end: f64,
    ) -> Self {
        let rate = f64::from(rate);
        let picture_start = picture_start.filter(|seconds| seconds.is_finite());
        Self {
            demuxer,
            rate,
            clock_end: clock_end * rate,
            position: 0,
            offset: picture_start.unwrap_or(0.0) * rate,
            paused: 0,
            pauses: Pauses::default(),
            has_picture: picture_start.is_some(),
            previous_block: 0,
            usual_block: 0,
            allowance: Self::SPARE_SECONDS * rate,
        }
    }

    /// Replaces `batch` and `slots` with the next ones, or tells how the track ends.
    pub fn next(
        &mut self,
        file: &mut Region,
        decoder: &dyn Decoder,
        batch: &mut Batch,
        slots: &mut VecDeque<Slot>,
    ) -> Result<Option<Ending>> {
        batch.clear();
        slots.clear();
        if let Some(ending) = self.demuxer.next(file, batch)? {
            return Ok(Some(ending));
        }
        if batch.lost_bytes > 0 {
            self.previous_block = 0;
        }
        let mut len = 0;
        for packet in &batch.packets {
            let start = len;
            len += self.packet_len(decoder, &batch.bytes[packet.clone()]);
            slots.push_back(Slot { samples: start..len, filling: Filling::Packet(packet.clone()) });
        }

        let clock = match batch.time {
            Time::Unknown => None,
            // The first packet after a gap only starts the overlap, but the clock counts it.
            Time::Start(seconds) if batch.lost_bytes > 0 && decoder.overlaps() => {
                Some(seconds * self.rate + self.usual_block as f64 / 2.0)
            }
            Time::Start(seconds) => Some(seconds * self.rate),
            Time::End(seconds) | Time::Last(seconds) => Some(seconds * self.rate - len as f64),
        };
        let lateness =
            |line: &Self| clock.map_or(0.0, |at| at - line.offset - line.position as f64);
        let is_last = matches!(batch.time, Time::Last(_));
        let before = self.position;
        if batch.lost_bytes > 0 {
            self.allowance += Self::SAMPLES_PER_LOST_BYTE * batch.lost_bytes as f64;
            // With no clock, all that is known is that a packet is missing.
            let lateness = clock.map_or(self.usual_block as f64, |_| lateness(self));
            self.position += self.gap(lateness, is_last, decoder);
        }
        let after_loss = self.position;
        let late_seconds = match lateness(self) / self.rate {
            seconds if before > 0 => seconds,
            seconds if self.has_picture => seconds.max(0.0),
            _ => 0.0,
        };
        let pause = self.pauses.before(batch.time, late_seconds, &*self.demuxer, file)? * self.rate;
        let excess = clock.map_or(0.0, |at| at + len as f64 - self.clock_end);
        let padding = if is_last { -lateness(self) } else { batch.padding * self.rate };
        if !is_last {
            self.offset += lateness(self);
        }
        self.offset -= pause.round();
        self.position += pause.round() as u64;
        self.paused += pause.round() as u64;

        let kept = len.saturating_sub(padding.max(excess).round() as u64);
        let place = |sample: u64| self.position + sample.min(kept);
        for slot in slots.iter_mut() {
            slot.samples = place(slot.samples.start)..place(slot.samples.end);
        }
        if self.position > after_loss {
            slots.push_front(Slot { samples: after_loss..self.position, filling: Filling::Pause });
        }
        if after_loss > before || batch.lost_bytes > 0 && decoder.overlaps() {
            slots.push_front(Slot { samples: before..after_loss, filling: Filling::Lost });
        }
        self.position += kept;
        Ok(None)
    }

    fn packet_len(&mut self, decoder: &dyn Decoder, packet: &[u8]) -> u64 {
        self.usual_block = decoder.block_len(packet).unwrap_or(self.usual_block);
        let previous = std::mem::replace(&mut self.previous_block, self.usual_block);
        match (decoder.overlaps(), previous) {
            (false, _) => self.usual_block as u64,
            (true, 0) => 0,
            // From the middle of one block to the middle of the next.
            (true, _) => (previous + self.usual_block) as u64 / 4,
        }
    }

    /// The samples that were lost, if the clock is `lateness` ahead.
    fn gap(&mut self, lateness: f64, is_last: bool, decoder: &dyn Decoder) -> u64 {
        let block = self.usual_block.max(1) as f64;
        // The last packet's padding hides a part of the gap, and Matroska's clock is in milliseconds.
        let blocks =
            if is_last { (lateness / block - 1e-6).ceil() } else { (lateness / block).round() };
        let is_whole = is_last || (blocks * block - lateness).abs() <= 0.002 * self.rate;
        let gap = if is_whole && !decoder.overlaps() { blocks * block } else { lateness.round() };
        let gap = gap.max(0.0).min(self.allowance);
        self.allowance -= gap;
        gap as u64
    }
}
