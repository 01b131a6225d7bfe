//! DFTs of an even number of real values, in registers.
//!
//! The values come in pairs, each as one complex number. `x[0]` is left with the sums of the even
//! and of the odd ones, and `x[k]` with bin k.

use std::f64::consts::FRAC_1_SQRT_2;

use super::butterfly::{butterfly, four, sixteenths};
use crate::Sample;
use crate::simd::{Complex, Lanes};

/// `turns[k]` is −(j/2)·exp(−jπk/`PAIRS`).
#[inline(always)]
pub(super) fn real_butterfly<T: Sample, V: Lanes<T>, const PAIRS: usize>(
    cpu: V::Cpu,
    x: &mut [Complex<V>; PAIRS],
    turns: &[[T; 2]; PAIRS],
) {
    match PAIRS {
        4 => eight(cpu, x),
        8 => sixteen(cpu, x),
        _ => by_separation(cpu, x, turns),
    }
}

#[inline(always)]
fn eight<T: Sample, V: Lanes<T>>(cpu: V::Cpu, x: &mut [Complex<V>]) {
    let root_half = V::constant(cpu, FRAC_1_SQRT_2);
    let (first_sum, first) = (x[0] + x[2], x[0] - x[2]);
    let (second_sum, second) = (x[1] + x[3], x[3] - x[1]);
    let (along, across) = (first.im + second.im, second.im - first.im);
    x[0] = first_sum + second_sum;
    x[1] = Complex {
        re: along.mul_add(root_half, first.re),
        im: across.mul_add(root_half, second.re),
    };
    x[2] = Complex { re: first_sum.re - second_sum.re, im: second_sum.im - first_sum.im };
    x[3] = Complex {
        re: (-along).mul_add(root_half, first.re),
        im: across.mul_add(root_half, -second.re),
    };
}

/// The sums x[n] + x[n + 8] give the even bins. With d for the differences, bin 4t + 1 is bin t of
/// `(d[n] − j·d[n + 4])·exp(−j2πn/16)`, and bins 9 and 13 mirror 7 and 3.
#[inline(always)]
fn sixteen<T: Sample, V: Lanes<T>>(cpu: V::Cpu, x: &mut [Complex<V>]) {
    let mut even = [x[0] + x[4], x[1] + x[5], x[2] + x[6], x[3] + x[7]];
    let d = [x[0] - x[4], x[1] - x[5], x[6] - x[2], x[7] - x[3]];
    eight(cpu, &mut even);
    let odd = four([
        Complex { re: d[0].re, im: d[2].re },
        Complex { re: d[0].im, im: d[2].im }.times(sixteenths(cpu, 1)),
        Complex { re: d[1].re, im: d[3].re }.times(sixteenths(cpu, 2)),
        Complex { re: d[1].im, im: d[3].im }.times(sixteenths(cpu, 3)),
    ]);
    [x[0], x[2], x[4], x[6]] = even;
    [x[1], x[5], x[7], x[3]] = [odd[0], odd[1], odd[2].conj(), odd[3].conj()];
}

/// The DFT of the pairs holds those of the even and of the odd values, which their symmetry
/// tells apart.
#[inline(always)]
fn by_separation<T: Sample, V: Lanes<T>, const PAIRS: usize>(
    cpu: V::Cpu,
    x: &mut [Complex<V>; PAIRS],
    turns: &[[T; 2]; PAIRS],
) {
    butterfly(cpu, x);
    let half = V::constant(cpu, 0.5);
    for k in 1..PAIRS.div_ceil(2) {
        let mirrored = x[PAIRS - k].conj();
        let twice_even = x[k] + mirrored;
        let odd = (x[k] - mirrored).times(Complex::splat(cpu, turns[k]));
        x[k] = twice_even.scale_add(half, odd);
        x[PAIRS - k] = Complex {
            re: twice_even.re.mul_add(half, -odd.re),
            im: twice_even.im.mul_add(-half, odd.im),
        };
    }
    if PAIRS.is_multiple_of(2) {
        x[PAIRS / 2] = x[PAIRS / 2].conj();
    }
}
