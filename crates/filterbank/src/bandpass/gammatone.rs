//! Gammatone filters, whose response is Re(gain·n³·pⁿ), with one channel per lane.
//!
//! Within a short stretch, sample j is multiplied by p⁻ʲ on the way in and by pʲ on the way out.
//! Between the two, four one-pole sections become four running sums, which need no multiplication.
//! Their impulse responses are 1, n, C(n, 2) and C(n+1, 3), and n³ = 6·C(n+1, 3) + n.

use std::sync::Arc;

use cepstra_core::simd::{Aligned, Complex, Lanes, MAX_LANES};
use cepstra_core::{BandPassFilters, Isa, Reach, Sample, kernel};
use num_complex::Complex64;

use super::prototype::Prototype;

const SUMS: usize = 4;
const LONGEST_STRETCH: usize = 16;
/// The most that ln |p⁻ʲ| may reach in a stretch, so that the largest sample cannot overflow.
const MOST_GROWTH: f64 = 30.0;

/// Two complex factors for each of `MAX_LANES` channels, as four rows.
type Factors<T> = [[T; MAX_LANES]; 4];

#[derive(Clone)]
pub(super) struct Gammatones<T: Sample> {
    channels: usize,
    stretch: usize,
    /// The place of the next sample in its stretch.
    place: usize,
    /// For each group of channels: p⁻ʲ and gain·pʲ at each place, and last p^stretch.
    factors: Arc<Aligned<T>>,
    /// A real and an imaginary row for each sum.
    sums: Aligned<T>,
    /// Added to the sums after each stretch. It lies far below any signal, and keeps them from
    /// turning denormal.
    bias: T,
    /// Added to each output and taken off again, which rounds to 0 what would have a denormal square.
    rounder: T,
}

impl<T: Sample> Gammatones<T> {
    pub fn new(filters: &[Prototype]) -> Self {
        // ln p, and the gain.
        let poles: Vec<(Complex64, f64)> = filters
            .iter()
            .filter_map(|filter| match *filter {
                Prototype::Gammatone { centre, damping, gain } => {
                    Some((Complex64::new(-damping, centre), gain))
                }
                _ => None,
            })
            .collect();
        let damping = poles.iter().map(|(pole, _)| -pole.re).fold(0.0, f64::max);
        let stretch = ((MOST_GROWTH / damping) as usize).clamp(1, LONGEST_STRETCH);
        let stride = poles.len().next_multiple_of(MAX_LANES);

        let mut factors = Aligned::zeros(4 * (stretch + 1) * stride);
        let places: &mut [Factors<T>] = factors.as_chunks_mut().0.as_chunks_mut().0;
        for (channel, &(pole, gain)) in poles.iter().enumerate() {
            for j in 0..=stretch {
                let power = (pole * j as f64).exp();
                let (first, second) = (if j < stretch { power.inv() } else { power }, gain * power);
                let rows = &mut places[channel / MAX_LANES * (stretch + 1) + j];
                for (row, value) in rows.iter_mut().zip([first.re, first.im, second.re, second.im])
                {
                    row[channel % MAX_LANES] = T::of(value);
                }
            }
        }
        let least = T::min_positive_value();
        Self {
            channels: poles.len(),
            stretch,
            place: 0,
            factors: Arc::new(factors),
            sums: Aligned::zeros(2 * SUMS * stride),
            bias: least.powf(T::of(0.55)),
            rounder: least.powf(T::of(0.375)) / T::epsilon(),
        }
    }
}

impl<T: Sample> BandPassFilters<T> for Gammatones<T> {
    fn channels(&self) -> usize {
        self.channels
    }

    fn reach(&self) -> Reach {
        Reach::default()
    }

    fn filter(&mut self, isa: Isa, samples: &[T], stride: usize, output: &mut [T]) {
        run(isa, self, samples, stride, output);
        self.place = (self.place + samples.len()) % self.stretch;
    }

    fn reset(&mut self) {
        self.sums.fill(T::zero());
        self.place = 0;
    }
}

kernel!(fn run = run_lanes(bank: &mut Gammatones<T>, samples: &[T], stride: usize, output: &mut [T]));

#[inline(always)]
fn run_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    bank: &mut Gammatones<T>,
    samples: &[T],
    stride: usize,
    output: &mut [T],
) {
    let (bias, rounder) = (Complex::splat(cpu, [bank.bias; 2]), V::splat(cpu, bank.rounder));
    let factors: &[Factors<T>] = bank.factors.as_chunks().0.as_chunks().0;
    for vector in 0..bank.channels.div_ceil(V::WIDTH) {
        let (first, lane) = (vector * V::WIDTH, vector % (MAX_LANES / V::WIDTH) * V::WIDTH);
        let factors = &factors[first / MAX_LANES * (bank.stretch + 1)..][..=bank.stretch];
        let mut w = [bias; SUMS];
        for k in 0..SUMS {
            w[k].re = V::load_at(cpu, &bank.sums, 2 * k * stride + first);
            w[k].im = V::load_at(cpu, &bank.sums, (2 * k + 1) * stride + first);
        }
        let (mut done, mut place) = (0, bank.place);
        while done < samples.len() {
            let count = (bank.stretch - place).min(samples.len() - done);
            let mut start = done * stride + first;
            for (&x, rows) in samples[done..][..count].iter().zip(&factors[place..]) {
                let (inward, outward) =
                    (factor::<T, V>(cpu, rows, 0, lane), factor::<T, V>(cpu, rows, 1, lane));
                w[2] = w[2] + w[1];
                w[3] = w[3] + w[2];
                w[1] = w[1] + w[0];
                w[0] = inward.scale_add(V::splat(cpu, x), w[0]);
                let cubic = w[3].scale_add(V::constant(cpu, 6.0), w[1]);
                let y = cubic.re.mul_add(outward.re, (-cubic.im).mul_add(outward.im, rounder));
                (y - rounder).store_at(output, start);
                start += stride;
            }
            (done, place) = (done + count, place + count);
            if place == bank.stretch {
                let turn = factor::<T, V>(cpu, &factors[place], 0, lane);
                for k in 0..SUMS {
                    w[k] = w[k].mul_add(turn, bias);
                }
                place = 0;
            }
        }
        for k in 0..SUMS {
            w[k].re.store_at(&mut bank.sums, 2 * k * stride + first);
            w[k].im.store_at(&mut bank.sums, (2 * k + 1) * stride + first);
        }
    }
}

#[inline(always)]
fn factor<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    rows: &Factors<T>,
    which: usize,
    lane: usize,
) -> Complex<V> {
    Complex {
        re: V::load_at(cpu, &rows[2 * which], lane),
        im: V::load_at(cpu, &rows[2 * which + 1], lane),
    }
}
