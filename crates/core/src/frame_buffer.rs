use crate::simd::{Aligned, MAX_LANES};
use crate::{Framing, Padding, Reach, Sample};

/// The stretch of a signal that the next frames need, with the padding at its ends.
#[derive(Debug, Clone)]
pub(crate) struct FrameBuffer<T: Sample> {
    framing: Framing,
    reach: Reach,
    samples: Aligned<T>,
    /// The position in the signal of `samples[0]`; negative in the padding.
    origin: i64,
    filled: usize,
    received: u64,
    next_frame: u64,
    head_is_padded: bool,
}

impl<T: Sample> FrameBuffer<T> {
    pub fn new(framing: Framing, reach: Reach) -> Self {
        let samples = Aligned::default();
        let mut buffer = Self {
            framing,
            reach,
            samples,
            origin: 0,
            filled: 0,
            received: 0,
            next_frame: 0,
            head_is_padded: false,
        };
        buffer.samples = Aligned::zeros(buffer.capacity(MAX_LANES));
        buffer.reset();
        buffer
    }

    pub fn reset(&mut self) {
        self.filled = self.lead();
        self.origin = -(self.filled as i64);
        self.samples[..self.filled].fill(T::zero());
        (self.received, self.next_frame) = (0, 0);
        self.head_is_padded = self.framing.padding == Padding::Zeros;
    }

    pub fn received(&self) -> u64 {
        self.received
    }

    /// Room for up to `wanted` more samples, which the caller must fill. Once there is no room,
    /// `lanes` frames are ready.
    pub fn append(&mut self, wanted: usize, lanes: usize) -> &mut [T] {
        if self.filled + wanted > self.capacity(lanes) {
            self.discard_used();
        }
        let (start, count) =
            (self.filled, wanted.min(self.capacity(lanes).saturating_sub(self.filled)));
        self.filled += count;
        self.received += count as u64;
        &mut self.samples[start..start + count]
    }

    /// How many frames have all their samples, whatever comes next.
    pub fn ready(&self) -> usize {
        if !self.head_is_padded && self.received <= self.lead() as u64 {
            return 0;
        }
        self.ready_at(self.received)
    }

    /// Takes whole blocks of frames straight from `piece`, whose first `appended` samples the
    /// buffer already has, and then keeps what later frames need of it. Gives the samples and the
    /// number of those frames, or nothing while frames still need samples from before the piece.
    pub fn bypass<'a>(
        &mut self,
        piece: &'a [T],
        appended: usize,
        lanes: usize,
    ) -> Option<(&'a [T], usize)> {
        let piece_start = self.received as i64 - appended as i64;
        let received = piece_start as u64 + piece.len() as u64;
        let start = self.first_needed() - piece_start;
        let frames = self.ready_at(received) / lanes * lanes;
        if start < 0 || !self.head_is_padded || frames == 0 {
            return None;
        }
        let next_start = start + (frames * self.framing.hop()) as i64;
        let kept_from = usize::try_from(next_start - self.history() as i64).ok()?.min(piece.len());
        let kept = &piece[kept_from..];
        self.samples[..kept.len()].copy_from_slice(kept);
        self.origin = piece_start + kept_from as i64;
        self.filled = kept.len();
        self.received = received;
        self.next_frame += frames as u64;
        Some((&piece[start as usize..], frames))
    }

    fn ready_at(&self, received: u64) -> usize {
        let spare = received as i64 - self.end(self.next_frame);
        let complete =
            u64::try_from(spare).map_or(0, |spare| 1 + spare / self.framing.hop() as u64);
        complete.min(self.framing.count(received) - self.next_frame) as usize
    }

    /// How many frames are left if the signal ends here.
    pub fn remaining(&self) -> usize {
        (self.framing.count(self.received) - self.next_frame) as usize
    }

    /// The samples of the next `frames` frames, with the reach on either side. Taking more than
    /// are [`ready`](Self::ready) ends the signal.
    pub fn take(&mut self, frames: usize) -> &[T] {
        if !self.head_is_padded {
            self.pad(0..self.lead());
            self.head_is_padded = true;
        }
        let end = self.end(self.next_frame + frames as u64 - 1);
        if end > self.origin + self.filled as i64 {
            self.discard_used();
            let filled = (end - self.origin) as usize;
            self.pad(self.filled..filled);
            self.filled = filled;
        }
        let start = self.first_needed();
        self.next_frame += frames as u64;
        &self.samples[(start - self.origin) as usize..(end - self.origin) as usize]
    }

    fn pad(&mut self, range: std::ops::Range<usize>) {
        let len = self.received as i64;
        let mirrored = |position: i64, period: i64, mirror: i64| {
            let phase = position.rem_euclid(period);
            if phase < len { phase } else { mirror - phase }
        };
        for i in range.clone() {
            let position = self.origin + i as i64;
            let source = match self.framing.padding {
                Padding::Zeros => return self.samples[range].fill(T::zero()),
                Padding::Reflect => mirrored(position, (2 * len - 2).max(1), 2 * len - 2),
                Padding::Symmetric => mirrored(position, 2 * len, 2 * len - 1),
                Padding::Edge => position.clamp(0, len - 1),
            };
            self.samples[i] = self.samples[(source - self.origin) as usize];
        }
    }

    fn discard_used(&mut self) {
        let used = self.first_needed() - self.history() as i64 - self.origin;
        let used = used.clamp(0, self.filled as i64) as usize;
        self.samples.copy_within(used..self.filled, 0);
        self.origin += used as i64;
        self.filled -= used;
    }

    fn first_needed(&self) -> i64 {
        self.framing.start(self.next_frame) - self.reach.before as i64
    }

    fn end(&self, frame: u64) -> i64 {
        self.framing.start(frame) + (self.framing.length() + self.reach.after) as i64
    }

    /// The padding before the signal.
    fn lead(&self) -> usize {
        (self.reach.before as i64 - self.framing.start(0)).max(0) as usize
    }

    /// The old samples that a mirror at either end may need.
    fn history(&self) -> usize {
        match self.framing.padding {
            Padding::Zeros => 0,
            _ => self.lead() + self.framing.span() + self.reach.after + 2 * self.framing.hop() + 1,
        }
    }

    fn capacity(&self, lanes: usize) -> usize {
        // Two spare hops: an edge rule may start the first frame late, or count a frame late.
        let frames = self.framing.span() + (lanes + 1) * self.framing.hop();
        self.history() + self.reach.before + frames + self.reach.after + 1
    }
}
