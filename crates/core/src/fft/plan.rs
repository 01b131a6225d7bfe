//! The passes of an FFT, and their constants.
//!
//! With w = exp(−j2π/N), bin k is the polynomial `Σ x[n]·zⁿ` at z = wᵏ. A group of n points holds
//! its remainder modulo zⁿ − wᵇⁿ, which decides the bins b, b + N/n, b + 2N/n and so on. A pass of
//! radix r splits each group into r groups of m = n/r points:
//!
//! `yₖ[j] = Σ_q x[j + q·m] · w^(b·m·q) · exp(−j2πqk/r)`, with `b + k·N/n` as the new b.
//!
//! So a group has one set of twiddles. It is stored as its n real parts and then its n imaginary
//! parts, and in the end each group is one bin.
//!
//! For real samples, the bins above N/2 mirror those below and need no groups. The first group is
//! then 2n real values, the remainder modulo z²ⁿ − 1. It splits into a real group of 2m values and
//! r − 1 complex groups, with b = k·N/2n. No step is needed to separate the spectrum afterwards.

use std::f64::consts::TAU;

use crate::Sample;

pub(super) struct Plan<T> {
    pub passes: Vec<Pass<T>>,
    /// The bin that each point is left with. A real plan's first point is two reals, whose sum and
    /// difference are bins 0 and N/2.
    pub bins: Vec<u32>,
}

pub(super) struct Pass<T> {
    pub radix: usize,
    /// m, the number of points in each new group.
    pub stride: usize,
    pub starts_real: bool,
    /// `radix` factors for each group. Those of a real group are −(j/2)·exp(−jπk/radix).
    pub twiddles: Vec<[T; 2]>,
}

impl<T: Sample> Plan<T> {
    /// None if `size` has a prime factor above 7.
    pub fn complex(size: usize) -> Option<Self> {
        Some(Self::new(&radices(size)?, size, false))
    }

    /// [`complex`](Self::complex) in fewer passes, for an instruction set with 32 registers.
    pub fn complex_in_eights(size: usize) -> Option<Self> {
        let mut radices = radices(size)?;
        if radices.ends_with(&[4, 4, 4]) {
            radices.truncate(radices.len() - 3);
            radices.extend([8, 8]);
        }
        Some(Self::new(&radices, size, false))
    }

    /// None if `size` is odd, or has a prime factor above 7.
    pub fn real(size: usize) -> Option<Self> {
        let radices = radices(size / 2).filter(|_| size.is_multiple_of(2))?;
        Some(Self::new(&radices, size, true))
    }

    fn new(radices: &[usize], size: usize, starts_real: bool) -> Self {
        let roots = Roots::new(size);
        let mut points: usize = radices.iter().product();
        let mut bins = vec![0];
        let mut passes = Vec::new();
        for &radix in radices {
            let stride = points / radix;
            let mut twiddles = Vec::with_capacity(bins.len() * radix);
            let mut new_bins = Vec::with_capacity(bins.len() * radix);
            for &bin in &bins {
                for k in 0..radix {
                    if starts_real && bin == 0 {
                        let [cos, sin] = roots.get(k * size / (2 * radix));
                        twiddles.push([0.5 * sin, -0.5 * cos].map(T::of));
                        new_bins.push((k * size / (2 * points)) as u32);
                    } else {
                        twiddles.push(roots.get(bin as usize * stride * k).map(T::of));
                        new_bins.push(bin + (k * (size / points)) as u32);
                    }
                }
            }
            passes.push(Pass { radix, stride, starts_real, twiddles });
            bins = new_bins;
            points = stride;
        }
        Self { passes, bins }
    }

    /// The point that each bin of a complex plan is left in.
    pub fn places(&self) -> Vec<u32> {
        let mut places = vec![0; self.bins.len()];
        for (&bin, point) in self.bins.iter().zip(0..) {
            places[bin as usize] = point;
        }
        places
    }
}

/// The powers of exp(−j2π/size), as `[re, im]`.
pub(super) struct Roots(Vec<[f64; 2]>);

impl Roots {
    /// Those past a quarter turn, or past a half turn if the size is odd, follow by symmetry.
    pub fn new(size: usize) -> Self {
        let mut roots: Vec<[f64; 2]> = Vec::with_capacity(size);
        for k in 0..size {
            roots.push(if 2 * k > size {
                [roots[size - k][0], -roots[size - k][1]]
            } else if 4 * k > size && size.is_multiple_of(2) {
                [-roots[size / 2 - k][0], roots[size / 2 - k][1]]
            } else {
                let (sin, cos) = (-TAU * k as f64 / size as f64).sin_cos();
                [cos, sin]
            });
        }
        Self(roots)
    }

    pub fn get(&self, power: usize) -> [f64; 2] {
        self.0[power]
    }
}

/// None if `points` has a prime factor above 7.
///
/// Radix 4 is the largest power of two that fits in 16 registers, so 8 only takes an odd factor of
/// two. It is cheapest in the first pass, unless its 16 parts would lie a multiple of 2 kB apart and
/// so drive each other from the cache.
pub(super) fn radices(mut points: usize) -> Option<Vec<usize>> {
    let mut radices = Vec::new();
    while points > 1 {
        let has_odd_twos = points.trailing_zeros() % 2 == 1;
        let suits = |&radix: &usize| match radix {
            8 => has_odd_twos && points.is_multiple_of(8) && !points.is_multiple_of(256),
            2 => points % 4 == 2,
            _ => points.is_multiple_of(radix),
        };
        let radix = [8, 2, 7, 3, 5, 4].into_iter().find(suits)?;
        radices.push(radix);
        points /= radix;
    }
    (points == 1).then_some(radices)
}
