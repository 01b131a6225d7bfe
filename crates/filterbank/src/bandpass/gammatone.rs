//! Gammatone filters as four complex one-pole sections in cascade, one channel per lane.
//!
//! Section k has the impulse response C(n+k−1, k−1)·pⁿ, and these combine to n³·pⁿ:
//! n³ = 6·C(n+3, 3) − 12·C(n+2, 2) + 7·(n+1) − 1.

use cepstra_core::simd::{Aligned, Complex, Lanes, MAX_LANES};
use cepstra_core::{BandFilter, Isa, Reach, Sample, kernel};

use super::prototype::Prototype;

const SECTIONS: usize = 4;

#[derive(Clone)]
pub(super) struct Cascade<T: Sample> {
    channels: usize,
    /// Three rows: the poles' real parts, their imaginary parts, and the gains.
    constants: Aligned<T>,
    /// A real and an imaginary row for each section.
    state: Aligned<T>,
    /// A constant input, far below any signal, that keeps decaying states from turning denormal.
    bias: T,
    /// Outputs below this become 0, so that their squares are not denormal either.
    gate: T,
}

impl<T: Sample> Cascade<T> {
    pub fn new(filters: &[Prototype]) -> Self {
        let stride = filters.len().next_multiple_of(MAX_LANES);
        let mut constants = Aligned::zeros(3 * stride);
        for (channel, filter) in filters.iter().enumerate() {
            if let Prototype::Gammatone { centre, damping, gain } = *filter {
                let radius = (-damping).exp();
                for (row, value) in [radius * centre.cos(), radius * centre.sin(), 6.0 * gain]
                    .into_iter()
                    .enumerate()
                {
                    constants[row * stride + channel] = T::of(value);
                }
            }
        }
        let least = T::min_positive_value();
        let state = Aligned::zeros(2 * SECTIONS * stride);
        Self {
            channels: filters.len(),
            constants,
            state,
            bias: least.powf(T::of(0.75)),
            gate: least.powf(T::of(0.375)),
        }
    }
}

impl<T: Sample> BandFilter<T> for Cascade<T> {
    fn channels(&self) -> usize {
        self.channels
    }

    fn reach(&self) -> Reach {
        Reach::default()
    }

    fn filter(&mut self, isa: Isa, samples: &[T], stride: usize, output: &mut [T]) {
        run(isa, self, samples, stride, output);
    }

    fn reset(&mut self) {
        self.state.fill(T::zero());
    }
}

kernel!(fn run = run_lanes(cascade: &mut Cascade<T>, samples: &[T], stride: usize, output: &mut [T]));

#[inline(always)]
fn run_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    cascade: &mut Cascade<T>,
    samples: &[T],
    stride: usize,
    output: &mut [T],
) {
    let zero = V::constant(cpu, 0.0);
    let (bias, gate) = (V::splat(cpu, cascade.bias), V::splat(cpu, cascade.gate));
    for group in 0..cascade.channels.div_ceil(V::WIDTH) {
        let first = group * V::WIDTH;
        let pole = Complex {
            re: V::load_at(cpu, &cascade.constants, first),
            im: V::load_at(cpu, &cascade.constants, stride + first),
        };
        let gain = V::load_at(cpu, &cascade.constants, 2 * stride + first);
        let mut w = [pole; SECTIONS];
        for k in 0..SECTIONS {
            w[k].re = V::load_at(cpu, &cascade.state, 2 * k * stride + first);
            w[k].im = V::load_at(cpu, &cascade.state, (2 * k + 1) * stride + first);
        }
        for (&x, row) in samples.iter().zip(output.chunks_exact_mut(stride)) {
            let input = Complex { re: V::splat(cpu, x).mul_add(gain, bias), im: zero };
            w[0] = w[0].mul_add(pole, input);
            for k in 1..SECTIONS {
                w[k] = w[k].mul_add(pole, w[k - 1]);
            }
            let early = w[0].re.mul_add(V::constant(cpu, -1.0 / 7.0), w[1].re);
            let y = early.mul_add(V::constant(cpu, 7.0 / 6.0), w[3].re - (w[2].re + w[2].re));
            y.abs().if_below(gate, zero, y).store_at(row, first);
        }
        for k in 0..SECTIONS {
            w[k].re.store_at(&mut cascade.state, 2 * k * stride + first);
            w[k].im.store_at(&mut cascade.state, (2 * k + 1) * stride + first);
        }
    }
}
