//! DFTs of 2, 3, 4, 5, 7, 8 and 16 points, in registers.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::Sample;
use crate::simd::{Complex, Lanes, MAX_LANES};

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
        7 => seven(cpu, x),
        _ => eight(cpu, x),
    }
}

/// The DFT of as many points as a vector has lanes.
#[inline(always)]
pub(super) fn butterfly_of_width<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    x: &mut [Complex<V>; MAX_LANES],
) {
    match V::WIDTH {
        2 => (x[0], x[1]) = (x[0] + x[1], x[0] - x[1]),
        4 => [x[0], x[1], x[2], x[3]] = four([x[0], x[1], x[2], x[3]]),
        8 => eight(cpu, x),
        _ => sixteen(cpu, x),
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
pub(super) fn four<T: Sample, V: Lanes<T>>([a, b, c, d]: [Complex<V>; 4]) -> [Complex<V>; 4] {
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

/// `X[k], X[7 − k] = x[0] + Σₙ cos(2πnk/7)·(x[n] + x[7 − n]) ∓ j·Σₙ sin(2πnk/7)·(x[n] − x[7 − n])`.
#[inline(always)]
fn seven<T: Sample, V: Lanes<T>>(cpu: V::Cpu, x: &mut [Complex<V>]) {
    const COS: [f64; 3] =
        [0.623_489_801_858_733_5, -0.222_520_933_956_314_4, -0.900_968_867_902_419_1];
    const SIN: [f64; 3] =
        [0.781_831_482_468_029_8, 0.974_927_912_181_823_6, 0.433_883_739_117_558_1];
    const COSINES: [[f64; 3]; 3] = [COS, [COS[1], COS[2], COS[0]], [COS[2], COS[0], COS[1]]];
    const SINES: [[f64; 3]; 3] = [SIN, [SIN[1], -SIN[2], -SIN[0]], [SIN[2], -SIN[0], SIN[1]]];
    let sums = [x[1] + x[6], x[2] + x[5], x[3] + x[4]];
    let differences = [x[1] - x[6], x[2] - x[5], x[3] - x[4]];
    for k in 0..3 {
        let mut even = x[0];
        for n in 0..3 {
            even = sums[n].scale_add(V::constant(cpu, COSINES[k][n]), even);
        }
        let mut odd = differences[0];
        for n in 1..3 {
            odd = differences[n].scale_add(V::constant(cpu, SINES[k][n] / SINES[k][0]), odd);
        }
        x[k + 1] = odd.quarter_turn().scale_add(V::constant(cpu, SINES[k][0]), even);
        x[6 - k] = odd.quarter_turn().scale_add(V::constant(cpu, -SINES[k][0]), even);
    }
    x[0] = x[0] + sums[0] + sums[1] + sums[2];
}

/// `exp(−j2πk/16)` for k from 1 to 3.
#[inline(always)]
pub(super) fn sixteenths<T: Sample, V: Lanes<T>>(cpu: V::Cpu, k: usize) -> Complex<V> {
    const COS: f64 = 0.923_879_532_511_286_7;
    const SIN: f64 = 0.382_683_432_365_089_8;
    const TURNS: [[f64; 2]; 3] = [[COS, -SIN], [FRAC_1_SQRT_2, -FRAC_1_SQRT_2], [SIN, -COS]];
    Complex::splat(cpu, [T::of(TURNS[k - 1][0]), T::of(TURNS[k - 1][1])])
}

/// Two DFTs of 8 points, of the even and of the odd ones, joined by `exp(−j2πk/16)`.
#[inline(always)]
fn sixteen<T: Sample, V: Lanes<T>>(cpu: V::Cpu, x: &mut [Complex<V>]) {
    let mut even = [x[0], x[2], x[4], x[6], x[8], x[10], x[12], x[14]];
    let mut odd = [x[1], x[3], x[5], x[7], x[9], x[11], x[13], x[15]];
    eight(cpu, &mut even);
    eight(cpu, &mut odd);
    for k in 1..4 {
        let turn = sixteenths(cpu, k);
        odd[k] = odd[k].times(turn);
        odd[k + 4] = odd[k + 4].times(turn);
    }
    for k in 0..4 {
        let turned = odd[k + 4].quarter_turn();
        (x[k], x[k + 8]) = (even[k] + odd[k], even[k] - odd[k]);
        (x[k + 4], x[k + 12]) = (even[k + 4] + turned, even[k + 4] - turned);
    }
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
