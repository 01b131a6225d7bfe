//! Bluestein's way to a DFT of any size N. With `c[n] = exp(−jπn²/N)`,
//!
//! `X[k] = c[k] · Σₙ x[n]·c[n] · conj(c[k − n])`.
//!
//! The sum is a convolution. For the bins up to N/2, FFTs of any size M ≥ N + N/2 can do it. The
//! second is a forward one too, so it leaves the sum for bin k at M − k.

use std::f64::consts::PI;

use super::long::{LongFft, LongScratch};
use crate::simd::MAX_LANES;
use crate::{Isa, Sample};

pub(super) struct Chirps<T> {
    /// c, as `[re, im]`.
    pub chirp: Vec<[T; 2]>,
    /// The spectrum of conj(c), divided by its length M.
    pub response: Vec<[T; 2]>,
}

impl<T: Sample> Chirps<T> {
    pub fn new(size: usize) -> Self {
        let chirp: Vec<[f64; 2]> = (0..size as u64)
            .map(|n| {
                let (sin, cos) = (-PI * (n * n % (2 * size as u64)) as f64 / size as f64).sin_cos();
                [cos, sin]
            })
            .collect();
        let mut padded = (size + size / 2).next_multiple_of(MAX_LANES);
        while !LongFft::<f64>::takes(padded) {
            padded += MAX_LANES;
        }
        let mut signal = LongScratch::new(padded);
        for (n, &[re, im]) in chirp.iter().enumerate() {
            signal.set((padded - n) % padded, [re, -im]);
            if n <= size / 2 {
                signal.set(n, [re, -im]);
            }
        }
        signal.transform(&LongFft::new(Isa::best(), padded));
        let gain = |k: usize| signal.get(k).map(|part| T::of(part / padded as f64));
        Self {
            chirp: chirp.iter().map(|value| value.map(T::of)).collect(),
            response: (0..padded).map(gain).collect(),
        }
    }
}
