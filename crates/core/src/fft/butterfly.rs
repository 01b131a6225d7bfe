//! DFTs of 2, 3, 4, 5 and 8 points, in registers.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::Sample;
use crate::simd::{Complex, Lanes};

#[inline(always)]
pub(super) fn butterfly<T: Sample, V: Lanes<T>, const RADIX: usize>(
    cpu: V::Cpu,
    x: &mut [Complex<V>; RADIX],
) {
    let x = x.as_mut_slice();
    match RADIX {
        2 => (x[0], x[1]) = (x[0] + x[1], x[0] - x[1]),
        3 => three(cpu, x),
        4 => [x[0], x[1], x[2], x[3]] = four([x[0], x[1], x[2], x[3]]),
        5 => five(cpu, x),
        _ => eight(cpu, x),
    }
}

#[inline(always)]
fn three<T: Sample, V: Lanes<T>>(cpu: V::Cpu, x: &mut [Complex<V>]) {
    const SIN_120: f64 = 0.866_025_403_784_438_6;
    let (sum, turned) = (x[1] + x[2], (x[1] - x[2]).quarter_turn());
    let middle = sum.scale_add(V::constant(cpu, -0.5), x[0]);
    x[0] = x[0] + sum;
    x[1] = turned.scale_add(V::constant(cpu, SIN_120), middle);
    x[2] = turned.scale_add(V::constant(cpu, -SIN_120), middle);
}

#[inline(always)]
fn four<T: Sample, V: Lanes<T>>([a, b, c, d]: [Complex<V>; 4]) -> [Complex<V>; 4] {
    let (even_sum, even_difference) = (a + c, a - c);
    let (odd_sum, odd_difference) = (b + d, (b - d).quarter_turn());
    [
        even_sum + odd_sum,
        even_difference + odd_difference,
        even_sum - odd_sum,
        even_difference - odd_difference,
    ]
}

#[inline(always)]
fn five<T: Sample, V: Lanes<T>>(cpu: V::Cpu, x: &mut [Complex<V>]) {
    const SIN_72: f64 = 0.951_056_516_295_153_5;
    const SIN_144: f64 = 0.587_785_252_292_473_1;
    let cos_72 = V::constant(cpu, 0.309_016_994_374_947_45);
    let cos_144 = V::constant(cpu, -0.809_016_994_374_947_5);
    let (sin_72, ratio) = (V::constant(cpu, SIN_72), V::constant(cpu, SIN_144 / SIN_72));
    let (outer_sum, outer_turned) = (x[1] + x[4], (x[1] - x[4]).quarter_turn());
    let (inner_sum, inner_turned) = (x[2] + x[3], (x[2] - x[3]).quarter_turn());
    let first = inner_sum.scale_add(cos_144, outer_sum.scale_add(cos_72, x[0]));
    let second = inner_sum.scale_add(cos_72, outer_sum.scale_add(cos_144, x[0]));
    let first_odd = inner_turned.scale_add(ratio, outer_turned);
    let second_odd = outer_turned.scale_add(-ratio, inner_turned);
    x[0] = x[0] + outer_sum + inner_sum;
    x[1] = first_odd.scale_add(sin_72, first);
    x[4] = first_odd.scale_add(-sin_72, first);
    x[2] = second_odd.scale_add(-sin_72, second);
    x[3] = second_odd.scale_add(sin_72, second);
}

#[inline(always)]
fn eight<T: Sample, V: Lanes<T>>(cpu: V::Cpu, x: &mut [Complex<V>]) {
    let even = four([x[0], x[2], x[4], x[6]]);
    let odd = four([x[1], x[3], x[5], x[7]]);
    let root_half = V::constant(cpu, FRAC_1_SQRT_2);
    // √2 times the odd terms turned by an eighth and by three eighths.
    let (one_eighth, three_eighths) =
        (odd[1] + odd[1].quarter_turn(), odd[3].quarter_turn() - odd[3]);
    (x[0], x[4]) = (even[0] + odd[0], even[0] - odd[0]);
    (x[2], x[6]) = (even[2] + odd[2].quarter_turn(), even[2] - odd[2].quarter_turn());
    (x[1], x[5]) =
        (one_eighth.scale_add(root_half, even[1]), one_eighth.scale_add(-root_half, even[1]));
    (x[3], x[7]) =
        (three_eighths.scale_add(root_half, even[3]), three_eighths.scale_add(-root_half, even[3]));
}
