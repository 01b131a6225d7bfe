//! Filters a block at the old rate, and gives it at the new one: an FFT, the filter's response on
//! the bins that both rates have, and an inverse FFT of the new size.

use std::sync::Arc;

use super::filter::{self, Span};
use crate::fft::{LongFft, RealDft};
use crate::simd::{Aligned, Lanes, MAX_LANES};
use crate::{Isa, Sample, compiled_once, kernel};

/// Overlap-save: the filter's length is lost from each block, half at each end.
#[derive(Clone)]
pub(super) struct Blocks<T: Sample> {
    pub taps: Span,
    block: Span,
    engine: Engine<T>,
    /// Each block of a step, at the new rate.
    filtered: Aligned<T>,
}

#[derive(Clone)]
enum Engine<T: Sample> {
    Lanes { plan: Arc<LanePlan<T>>, old_rows: Aligned<T>, new_rows: Aligned<T> },
    AnySize(Box<AnySize<T>>),
}

compiled_once!(pub(super) fn design = Blocks::new, (isa: Isa, period: Span) -> Blocks<T>);
compiled_once!(pub(super) fn run = Blocks::run, (blocks: &mut Blocks<T>, input: &[T], output: &mut Vec<T>));

impl<T: Sample> Blocks<T> {
    fn new(isa: Isa, period: Span) -> Self {
        let periods = filter::periods(period);
        let taps = period.times(periods);
        // Longer blocks save little, and make a live stream wait.
        let in_lanes = (2 * periods..=4 * periods).find_map(|count| {
            let block = period.times(count);
            Some((block, LanePlan::new(isa, taps, block)?))
        });
        let Some((block, plan)) = in_lanes else {
            let block = taps.times(2);
            let engine = Engine::AnySize(AnySize::new(isa, taps, block).into());
            return Self { taps, block, engine, filtered: Aligned::zeros(block.new) };
        };
        let engine = Engine::Lanes {
            plan: Arc::new(plan),
            old_rows: Aligned::zeros(2 * block.old),
            new_rows: Aligned::zeros(2 * block.new),
        };
        Self { taps, block, engine, filtered: Aligned::zeros(2 * block.new) }
    }

    /// How far one [`run`](Self::run) moves on.
    pub fn step(&self) -> Span {
        self.hop().times(self.filtered.len() / self.block.new)
    }

    fn hop(&self) -> Span {
        Span { old: self.block.old - self.taps.old, new: self.block.new - self.taps.new }
    }

    /// Appends one step. `input` has that step, and half the filter's length on either side.
    fn run(&mut self, input: &[T], output: &mut Vec<T>) {
        let hop = self.hop();
        match &mut self.engine {
            // The filter is real, so two blocks pass as the two parts of one complex signal.
            Engine::Lanes { plan, old_rows, new_rows } => {
                plan.old.forward(input, &input[hop.old..], old_rows);
                weigh(plan.isa, plan, old_rows, new_rows);
                let (first, second) = self.filtered.split_at_mut(self.block.new);
                plan.new.backward(new_rows, first, second);
            }
            Engine::AnySize(engine) => engine.run(input, &mut self.filtered),
        }
        for block in self.filtered.chunks_exact(self.block.new) {
            output.extend_from_slice(&block[self.taps.new / 2..][..hop.new]);
        }
        let start = output.len() - self.step().new;
        self.restore_silence(input, &mut output[start..]);
    }

    /// Zeroes each sample whose filter covers only zeros. The FFT's rounding spreads over its whole
    /// block, and later steps could no longer tell padding from sound.
    fn restore_silence(&self, input: &[T], output: &mut [T]) {
        let Span { old, new } = self.taps;
        let is_sound = |sample: &T| !sample.is_zero();
        let mut end = 0;
        // A run of zeros as long as the filter includes one of these places.
        for place in (0..input.len()).step_by(old) {
            if place < end || is_sound(&input[place]) {
                continue;
            }
            let start = input[..place].iter().rposition(is_sound).map_or(0, |last| last + 1);
            end = input[place..].iter().position(is_sound).map_or(input.len(), |run| place + run);
            if end - start >= old {
                let first = (start as u64 * new as u64).div_ceil(old as u64) as usize;
                let last = ((end - old) as u64 * new as u64 / old as u64) as usize;
                output.iter_mut().take(last + 1).skip(first).for_each(|sample| *sample = T::zero());
            }
        }
    }
}

struct LanePlan<T> {
    isa: Isa,
    old: LongFft<T>,
    new: LongFft<T>,
    /// The gains of the bins that both rates have: positive frequencies, then negative ones.
    gains: Aligned<T>,
}

impl<T: Sample> LanePlan<T> {
    fn new(isa: Isa, taps: Span, block: Span) -> Option<Self> {
        let kept = block.lower();
        // No row may hold both positive and negative frequencies.
        let fits = kept.is_multiple_of(2 * MAX_LANES);
        if !(fits && LongFft::<T>::takes(block.old) && LongFft::<T>::takes(block.new)) {
            return None;
        }
        let old = LongFft::new(isa, block.old);
        let new = LongFft::new(isa, block.new);
        let response = filter::response(taps, block);
        let mut gains = Aligned::zeros(kept);
        for (k, gain) in gains.iter_mut().enumerate() {
            *gain = T::of(response[k.min(kept - k)]);
        }
        Some(Self { isa, old, new, gains })
    }
}

kernel!(fn weigh = weigh_lanes(plan: &LanePlan<T>, old_rows: &[T], new_rows: &mut [T]));

/// Also puts the rows in order and exchanges their parts, as the way back needs.
#[inline(always)]
fn weigh_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    plan: &LanePlan<T>,
    old_rows: &[T],
    new_rows: &mut [T],
) {
    let gains = V::rows(&plan.gains);
    let half = gains.len() / 2;
    let (im, re) = new_rows.split_at_mut(new_rows.len() / 2);
    let added = half * V::WIDTH..re.len() - half * V::WIDTH;
    re[added.clone()].fill(T::zero());
    im[added].fill(T::zero());
    let old_rows = V::rows(old_rows).as_chunks::<2>().0;
    let (re, im) = (V::rows_mut(re), V::rows_mut(im));
    let places = plan.old.places();
    for (row, gain) in gains.iter().enumerate() {
        let is_negative = usize::from(row >= half);
        let source = &old_rows[places[row + is_negative * (places.len() - gains.len())] as usize];
        let target = row + is_negative * (re.len() - gains.len());
        let gain = V::load(cpu, gain);
        (V::load(cpu, &source[1]) * gain).store(&mut im[target]);
        (V::load(cpu, &source[0]) * gain).store(&mut re[target]);
    }
}

/// For rates whose ratio the lane FFT cannot factor.
#[derive(Clone)]
struct AnySize<T: Sample> {
    old: RealDft<T>,
    new: RealDft<T>,
    gains: Arc<[T]>,
    /// Those of the new rate.
    bins: Vec<[T; 2]>,
}

impl<T: Sample> AnySize<T> {
    fn new(isa: Isa, taps: Span, block: Span) -> Self {
        Self {
            gains: filter::response(taps, block).into_iter().map(T::of).collect(),
            old: RealDft::new(isa, block.old),
            new: RealDft::new(isa, block.new),
            bins: vec![[T::zero(); 2]; block.new / 2 + 1],
        }
    }

    fn run(&mut self, input: &[T], output: &mut [T]) {
        let (kept, added) = self.bins.split_at_mut(self.gains.len());
        self.old.forward(input, kept);
        for (bin, &gain) in kept.iter_mut().zip(self.gains.iter()) {
            *bin = bin.map(|part| part * gain);
        }
        added.fill([T::zero(); 2]);
        self.new.backward(&mut self.bins, output);
    }
}
