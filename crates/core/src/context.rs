//! The streaming of any step that reads a window of frames around each one.

use crate::simd::MAX_LANES;
use crate::{Emit, Isa, Result, Sample, Sequence, SequenceStage, check, limits};

/// The most frames of context on either side.
pub const WIDEST: usize = 100_000;

/// The frames that an output frame reads, and what it makes of them.
pub trait WindowRule<T: Sample>: Clone + Send + Sync + 'static {
    /// The number of values in an output frame.
    fn output_len(&self) -> usize;

    /// Fills one output frame. Frames come in order.
    fn compute(&mut self, window: &Window<T>, output: &mut [T]);

    /// Forgets earlier frames, before a new clip.
    fn reset(&mut self) {}

    /// Whether frames at the end that are too few for a whole step give no output.
    fn drops_short_step(&self) -> bool {
        false
    }
}

/// The frames around the current one. A rule may read only as far as it told [`windowed`].
#[derive(Clone)]
pub struct Window<T> {
    /// A ring of a power of two of frames.
    ring: Vec<T>,
    mask: usize,
    values_per_frame: usize,
    received: usize,
    current: usize,
    isa: Isa,
}

impl<T> Window<T> {
    /// The instruction set to run kernels on.
    pub fn isa(&self) -> Isa {
        self.isa
    }

    /// The clip's frames within `reach` of the one that is `centre` after the current one.
    #[inline]
    pub fn around(&self, centre: usize, reach: usize) -> impl Iterator<Item = &[T]> {
        let centre = self.current + centre;
        let indices = centre.saturating_sub(reach)..self.received.min(centre + reach + 1);
        indices.map(|index| self.frame(index))
    }

    /// The frame `offset` from the current one, unless that lies beyond the clip.
    #[inline]
    pub fn get(&self, offset: isize) -> Option<&[T]> {
        self.current
            .checked_add_signed(offset)
            .filter(|&index| index < self.received)
            .map(|index| self.frame(index))
    }

    /// The frame `offset` from the current one, with the clip's end frames repeated.
    #[inline]
    pub fn nearest(&self, offset: isize) -> &[T] {
        self.frame(self.current.saturating_add_signed(offset).min(self.received - 1))
    }

    #[inline]
    fn frame(&self, index: usize) -> &[T] {
        &self.ring[(index & self.mask) * self.values_per_frame..][..self.values_per_frame]
    }
}

/// Applies `rule` to every `step`-th frame, with `before` and `after` frames around it.
pub fn windowed<T: Sample>(
    rule: impl WindowRule<T>,
    values_per_frame: usize,
    [before, after]: [usize; 2],
    step: usize,
) -> Result<Sequence<T>> {
    check::values_per_frame("values per frame", values_per_frame)?;
    check::values_per_frame("output length", rule.output_len())?;
    let least = if rule.drops_short_step() { step } else { 1 };
    let after = after.max(least - 1);
    let slots = (before + after + 1).next_power_of_two();
    check::count(
        "number of values in the window",
        slots.saturating_mul(values_per_frame),
        1..=limits::MATRIX_WEIGHTS,
    )?;
    let window = Window {
        ring: vec![T::zero(); slots * values_per_frame],
        mask: slots - 1,
        values_per_frame,
        received: 0,
        current: 0,
        isa: Isa::best(),
    };
    let output = vec![T::zero(); MAX_LANES * rule.output_len()];
    Sequence::new(Windowed { rule, window, after, step, least, output, pending: 0 })
}

#[derive(Clone)]
struct Windowed<T, R> {
    rule: R,
    window: Window<T>,
    after: usize,
    step: usize,
    /// The fewest frames that the last step needs.
    least: usize,
    /// Frames go on in batches, so that a transform after this step fills its lanes.
    output: Vec<T>,
    pending: usize,
}

impl<T: Sample, R: WindowRule<T>> Windowed<T, R> {
    fn advance(&mut self, emit: Emit<T>) {
        let len = self.rule.output_len();
        self.rule.compute(&self.window, &mut self.output[self.pending..self.pending + len]);
        self.window.current += self.step;
        self.pending += len;
        if self.pending == self.output.len() {
            self.flush(emit);
        }
    }

    fn flush(&mut self, emit: Emit<T>) {
        if self.pending > 0 {
            emit(&self.output[..std::mem::take(&mut self.pending)]);
        }
    }
}

impl<T: Sample, R: WindowRule<T>> SequenceStage<T> for Windowed<T, R> {
    fn input_len(&self) -> usize {
        self.window.values_per_frame
    }

    fn output_len(&self) -> usize {
        self.rule.output_len()
    }

    fn push(&mut self, isa: Isa, frames: &[T], emit: Emit<T>) {
        self.window.isa = isa;
        for frame in frames.chunks_exact(self.window.values_per_frame) {
            let slot = (self.window.received & self.window.mask) * frame.len();
            self.window.ring[slot..slot + frame.len()].copy_from_slice(frame);
            self.window.received += 1;
            if self.window.received > self.window.current + self.after {
                self.advance(emit);
            }
        }
        self.flush(emit);
    }

    fn finish(&mut self, _: Isa, emit: Emit<T>) {
        while self.window.current + self.least <= self.window.received {
            self.advance(emit);
        }
        self.flush(emit);
    }

    fn reset(&mut self) {
        (self.window.received, self.window.current, self.pending) = (0, 0, 0);
        self.rule.reset();
    }

    fn look_ahead(&self) -> usize {
        self.after
    }

    fn step(&self) -> usize {
        self.step
    }

    fn frame_count(&self, frames: usize) -> usize {
        frames.saturating_sub(self.least - 1).div_ceil(self.step)
    }
}
