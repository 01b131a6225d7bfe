//! Finite filters by direct convolution.
//!
//! Lengths differ tenfold across a bank, so one channel per lane would mostly multiply zeros, and
//! fast convolution would hold frames back for a whole block. Here consecutive samples share a
//! vector, and a group of channels of like length shares each load.

use std::sync::Arc;

use cepstra_core::simd::{Aligned, Lanes, MAX_LANES, transpose};
use cepstra_core::{BandPass, BandPassFilters, Isa, Reach, Sample, kernel};

use super::prototype::Prototype;

const GROUP: usize = 8;

#[derive(Clone)]
pub(super) struct Fir<T: Sample> {
    channels: usize,
    symmetric: bool,
    reach: Reach,
    /// For each group of channels, its taps from n = 0 on.
    groups: Arc<[Vec<[T; GROUP]>]>,
    /// The input, with room for whole vectors after it.
    samples: Vec<T>,
    /// Channels × samples.
    outputs: Aligned<T>,
}

impl<T: Sample> Fir<T> {
    pub fn new(filters: &[Prototype], symmetric: bool) -> Self {
        let longest = |filters: &[Prototype]| {
            filters.iter().map(|filter| filter.taps().len()).max().unwrap_or(1)
        };
        let pack = |group: &[Prototype]| {
            let tap = |channel: usize, n: usize| {
                let tap = group.get(channel).and_then(|filter| filter.taps().get(n)).copied();
                // Folding adds the middle sample to itself.
                T::of(tap.unwrap_or(0.0) * if symmetric && n == 0 { 0.5 } else { 1.0 })
            };
            (0..longest(group)).map(|n| std::array::from_fn(|channel| tap(channel, n))).collect()
        };
        let before = longest(filters) - 1;
        let reach = Reach { before, after: if symmetric { before } else { 0 } };
        Self {
            channels: filters.len(),
            symmetric,
            reach,
            groups: filters.chunks(GROUP).map(pack).collect(),
            samples: vec![T::zero(); reach.before + BandPass::<T>::TILE + reach.after],
            outputs: Aligned::zeros(
                filters.len().next_multiple_of(MAX_LANES) * BandPass::<T>::TILE,
            ),
        }
    }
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
        run(isa, self, samples.len() - self.reach.before - self.reach.after, stride, output);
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
    // Only AVX-512 has the registers for two vectors of samples per channel.
    match (size_of::<V::Row>() == 64, fir.symmetric) {
        (true, true) => convolve::<T, V, 2, true>(cpu, fir, count),
        (true, false) => convolve::<T, V, 2, false>(cpu, fir, count),
        (false, true) => convolve::<T, V, 1, true>(cpu, fir, count),
        (false, false) => convolve::<T, V, 1, false>(cpu, fir, count),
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
fn convolve<T: Sample, V: Lanes<T>, const SPAN: usize, const SYMMETRIC: bool>(
    cpu: V::Cpu,
    fir: &mut Fir<T>,
    count: usize,
) {
    let (tile, width) = (BandPass::<T>::TILE, SPAN * V::WIDTH);
    for (taps, outputs) in fir.groups.iter().zip(fir.outputs.chunks_exact_mut(GROUP * tile)) {
        for start in (0..count).step_by(width) {
            let now = fir.reach.before + start;
            let past = fir.samples[..now + width].windows(width).rev();
            let future = fir.samples[if SYMMETRIC { now } else { 0 }..].windows(width);
            let mut sums = [[V::constant(cpu, 0.0); SPAN]; GROUP];
            for ((taps, past), future) in taps.iter().zip(past).zip(future) {
                for i in 0..SPAN {
                    let mut x = V::load_at(cpu, past, i * V::WIDTH);
                    if SYMMETRIC {
                        x = x + V::load_at(cpu, future, i * V::WIDTH);
                    }
                    for channel in 0..GROUP {
                        sums[channel][i] =
                            V::splat(cpu, taps[channel]).mul_add(x, sums[channel][i]);
                    }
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
