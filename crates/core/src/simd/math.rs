//! Elementary functions, good to a few units in the last place.

use std::f64::consts::{LN_2, LOG2_E};

use super::Lanes;
use crate::Sample;

/// The natural logarithm of a positive normal number.
#[inline(always)]
pub fn ln<T: Sample, V: Lanes<T>>(cpu: V::Cpu, x: V) -> V {
    ln_of_each(cpu, [x])[0]
}

/// [`ln`] of several vectors. Their steps take turns, which hides the latency of each.
#[inline(always)]
pub fn ln_of_each<T: Sample, V: Lanes<T>, const N: usize>(cpu: V::Cpu, mut x: [V; N]) -> [V; N] {
    // ln m = 2·(s + s³/3 + s⁵/5 + …) with s = (m − 1)/(m + 1), and |s| < 0.172.
    let terms = if size_of::<T>() == 4 { 5 } else { 10 };
    let one = V::constant(cpu, 1.0);
    let mut s = x;
    let mut exponents = x;
    for i in 0..N {
        let mantissa;
        (mantissa, exponents[i]) = x[i].split_exponent();
        s[i] = (mantissa - one) / (mantissa + one);
    }
    let mut series = [V::constant(cpu, 2.0 / f64::from(2 * terms - 1)); N];
    for done in 1..terms {
        let coefficient = V::constant(cpu, 2.0 / f64::from(2 * (terms - done) - 1));
        for i in 0..N {
            series[i] = series[i].mul_add(s[i] * s[i], coefficient);
        }
    }
    for i in 0..N {
        x[i] = exponents[i].mul_add(V::constant(cpu, LN_2), s[i] * series[i]);
    }
    x
}

/// The exponential. It saturates within the normal numbers.
#[inline(always)]
pub fn exp<T: Sample, V: Lanes<T>>(cpu: V::Cpu, x: V) -> V {
    // ln 2 in two parts, the first short enough that n times it is exact.
    const LN_2_HIGH: f64 = 0.693_359_375;
    const LN_2_LOW: f64 = -2.121_944_400_546_905_8e-4;
    const INVERSE_FACTORIALS: [f64; 14] = {
        let mut values = [1.0; 14];
        let mut k = 1;
        while k < 14 {
            values[k] = values[k - 1] / k as f64;
            k += 1;
        }
        values
    };
    let (degree, bound) = if size_of::<T>() == 4 { (7, 86.0) } else { (13, 700.0) };
    let x = x.max(V::constant(cpu, -bound)).min(V::constant(cpu, bound));
    // Adding this pushes the fraction out of the mantissa, which rounds to a whole number.
    let rounder = V::splat(cpu, T::of(1.5) / T::epsilon());
    let n = x.mul_add(V::constant(cpu, LOG2_E), rounder) - rounder;
    let rest = n.mul_add(V::constant(cpu, -LN_2_HIGH), x);
    let rest = n.mul_add(V::constant(cpu, -LN_2_LOW), rest);
    let mut series = V::constant(cpu, INVERSE_FACTORIALS[degree]);
    for done in 1..degree + 1 {
        series = series.mul_add(rest, V::constant(cpu, INVERSE_FACTORIALS[degree - done]));
    }
    series * n.power_of_two()
}
