//! Finite filters by direct convolution.
//!
//! Lengths differ tenfold across a bank, so one channel per lane would mostly multiply zeros, and
//! fast convolution would hold frames back for a whole block. Here consecutive samples share a
//! vector, and a group of channels of like length shares each load.

use std::sync::Arc;

use cepstra_core::simd::{Aligned, Lanes, MAX_LANES, transpose};
use cepstra_core::{BandPass, BandPassFilters, Isa, Reach, Sample, kernel};

use super::prototype::Prototype;
use super::sparse::{Sparse, without_tail};

/// Five channels of two vectors each hide the latency of multiply-add, and fit in 16 registers.
const GROUP: usize = 5;
const SPAN: usize = 2;

#[derive(Clone)]
pub(super) struct Fir<T: Sample> {
    channels: usize,
    symmetric: bool,
    reach: Reach,
    groups: Vec<Group<T>>,
    /// The input, with room for whole vectors after it.
    samples: Vec<T>,
    /// The number of samples in the last tile, unless the filters are at rest.
    moved: Option<usize>,
    /// Channels × samples.
    outputs: Aligned<T>,
}

#[derive(Clone)]
struct Group<T> {
    /// From n = 0 on, or only the even ones if there is an interpolator.
    taps: Arc<[[T; GROUP]]>,
    /// Empty unless the group has a [`Sparse`] form.
    interpolator: Vec<T>,
    /// The input through the interpolator, in the same places.
    smoothed: Vec<T>,
}

impl<T: Sample> Fir<T> {
    pub fn new(filters: &[Prototype], symmetric: bool) -> Self {
        let filters: Vec<&[f64]> = filters.iter().map(Prototype::taps).collect();
        let before = filters.iter().map(|taps| taps.len()).max().unwrap_or(1) - 1;
        let reach = Reach { before, after: if symmetric { before } else { 0 } };
        let samples =
            vec![T::zero(); reach.before + BandPass::<T>::TILE + reach.after + SPAN * MAX_LANES];
        // Rounding the taps to `T` may already cost this much.
        let tolerance = T::epsilon().as_f64() / 2.0;
        let group = |filters: &[&[f64]]| match symmetric
            .then(|| Sparse::of(filters, before, tolerance))
            .flatten()
        {
            Some(sparse) => Group {
                taps: pack(&sparse.even_taps, symmetric),
                interpolator: sparse.interpolator.into_iter().map(T::of).collect(),
                smoothed: samples.clone(),
            },
            None => {
                let bodies: Vec<_> =
                    filters.iter().map(|taps| without_tail(taps, tolerance)).collect();
                Group { taps: pack(&bodies, symmetric), interpolator: vec![], smoothed: vec![] }
            }
        };
        let rows = filters.len().next_multiple_of(GROUP).next_multiple_of(MAX_LANES);
        Self {
            channels: filters.len(),
            symmetric,
            reach,
            groups: filters.chunks(GROUP).map(group).collect(),
            samples,
            moved: None,
            outputs: Aligned::zeros(rows * BandPass::<T>::TILE),
        }
    }
}

fn pack<T: Sample>(filters: &[impl AsRef<[f64]>], symmetric: bool) -> Arc<[[T; GROUP]]> {
    let tap = |channel: usize, n: usize| {
        let tap = filters.get(channel).and_then(|taps| taps.as_ref().get(n)).copied();
        // Folding adds the middle sample to itself.
        T::of(tap.unwrap_or(0.0) * if symmetric && n == 0 { 0.5 } else { 1.0 })
    };
    let longest = filters.iter().map(|taps| taps.as_ref().len()).max().unwrap_or(1);
    (0..longest).map(|n| std::array::from_fn(|channel| tap(channel, n))).collect()
}

impl<T: Sample> BandPassFilters<T> for Fir<T> {
    fn channels(&self) -> usize {
        self.channels
    }

    fn reach(&self) -> Reach {
        self.reach
    }

    fn filter(&mut self, isa: Isa, samples: &[T], stride: usize, output: &mut [T]) {
        self.samples[..samples.len()].copy_from_slice(samples);
        let count = samples.len() - self.reach.before - self.reach.after;
        for group in self.groups.iter_mut().filter(|group| !group.interpolator.is_empty()) {
            // Only the end is new, unless this is the first tile.
            let margin = 2 * group.interpolator.len() - 1;
            let end = samples.len() - margin;
            let start = self.moved.map_or(margin, |moved| {
                group.smoothed.copy_within(moved.., 0);
                end - count
            });
            let input = &self.samples[start - margin..];
            smooth(isa, &group.interpolator, input, end - start, &mut group.smoothed[start..]);
        }
        self.moved = Some(count);
        run(isa, self, count, stride, output);
    }

    fn reset(&mut self) {
        self.moved = None;
    }
}

kernel!(fn smooth = smooth_lanes(interpolator: &[T], input: &[T], count: usize, output: &mut [T]));

/// `input` starts with the samples before the first. The last vectors may run past `count`.
#[inline(always)]
fn smooth_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    interpolator: &[T],
    input: &[T],
    count: usize,
    output: &mut [T],
) {
    let width = SPAN * V::WIDTH;
    for start in (0..count).step_by(width) {
        let now = start + 2 * interpolator.len() - 1;
        let mut sums = [V::constant(cpu, 0.0); SPAN];
        for (pair, &weight) in interpolator.iter().enumerate().rev() {
            let past = &input[now - 2 * pair - 1..][..width];
            let future = &input[now + 2 * pair + 1..][..width];
            for i in 0..SPAN {
                let x = V::load_at(cpu, past, i * V::WIDTH) + V::load_at(cpu, future, i * V::WIDTH);
                sums[i] = x.mul_add(V::splat(cpu, weight), sums[i]);
            }
        }
        for i in 0..SPAN {
            let middle = V::load_at(cpu, input, now + i * V::WIDTH);
            (sums[i] + middle).store_at(output, start + i * V::WIDTH);
        }
    }
}

kernel!(fn run = run_lanes(fir: &mut Fir<T>, count: usize, stride: usize, output: &mut [T]));

#[inline(always)]
fn run_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    fir: &mut Fir<T>,
    count: usize,
    stride: usize,
    output: &mut [T],
) {
    if fir.symmetric {
        convolve::<T, V, true>(cpu, fir, count);
    } else {
        convolve::<T, V, false>(cpu, fir, count);
    }
    for channel in (0..fir.channels).step_by(V::WIDTH) {
        for start in (0..count).step_by(V::WIDTH) {
            let mut square = [V::constant(cpu, 0.0); MAX_LANES];
            for i in 0..V::WIDTH {
                square[i] =
                    V::load_at(cpu, &fir.outputs, (channel + i) * BandPass::<T>::TILE + start);
            }
            transpose(&mut square);
            for i in 0..V::WIDTH {
                square[i].store_at(output, (start + i) * stride + channel);
            }
        }
    }
}

#[inline(always)]
fn convolve<T: Sample, V: Lanes<T>, const SYMMETRIC: bool>(
    cpu: V::Cpu,
    fir: &mut Fir<T>,
    count: usize,
) {
    let tile = BandPass::<T>::TILE;
    let width = SPAN * V::WIDTH;
    for (group, outputs) in fir.groups.iter().zip(fir.outputs.chunks_exact_mut(GROUP * tile)) {
        let is_sparse = !group.interpolator.is_empty();
        let samples = if is_sparse { &group.smoothed[..] } else { &fir.samples[..] };
        let step = if is_sparse { 2 } else { 1 };
        for start in (0..count).step_by(width) {
            // The small taps come first, so that their sum is not rounded away.
            let now = fir.reach.before + start;
            let distance = (group.taps.len() - 1) * step;
            let mut past = &samples[now - distance..];
            let mut future = &samples[..if SYMMETRIC { now + distance + width } else { 0 }];
            let mut sums = [[V::constant(cpu, 0.0); SPAN]; GROUP];
            for taps in group.taps.iter().rev() {
                for i in 0..SPAN {
                    let mut x = V::load_at(cpu, &past[..width], i * V::WIDTH);
                    if SYMMETRIC {
                        x = x + V::load_at(cpu, &future[future.len() - width..], i * V::WIDTH);
                    }
                    for channel in 0..GROUP {
                        sums[channel][i] =
                            V::splat(cpu, taps[channel]).mul_add(x, sums[channel][i]);
                    }
                }
                past = &past[step..];
                if SYMMETRIC {
                    future = &future[..future.len() - step];
                }
            }
            for channel in 0..GROUP {
                for i in 0..SPAN {
                    sums[channel][i].store_at(outputs, channel * tile + start + i * V::WIDTH);
                }
            }
        }
    }
}
