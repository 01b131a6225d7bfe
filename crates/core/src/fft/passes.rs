//! Runs a [`Plan`] on rows, with one transform in each lane.

use std::mem::take;

use super::butterfly::butterfly;
use super::plan::Pass;
use super::real_butterfly::real_butterfly;
use crate::simd::{Complex, Lanes};
use crate::{Isa, Sample, kernel};

/// Each pass goes over all the values. Taking a group through several while it is in the
/// first-level cache gained nothing at sizes up to 2048.
pub(super) fn run<T: Sample>(isa: Isa, passes: &[Pass<T>], values: &mut [T]) {
    passes.iter().for_each(|pass| split(isa, pass, values));
}

/// [`run`] for a complex plan. A program that has no other gets no code for real groups.
pub(super) fn run_complex<T: Sample>(isa: Isa, passes: &[Pass<T>], values: &mut [T]) {
    passes.iter().for_each(|pass| split_complex(isa, pass, values));
}

/// `values` may be only the first groups.
pub(super) fn split<T: Sample>(isa: Isa, pass: &Pass<T>, mut values: &mut [T]) {
    if pass.starts_real {
        let (real, others) = values.split_at_mut(2 * pass.radix * pass.stride * isa.lanes::<T>());
        split_real(isa, pass, real);
        values = others;
    }
    if !values.is_empty() {
        split_complex(isa, pass, values);
    }
}

kernel!(fn split_real = split_real_lanes(pass: &Pass<T>, values: &mut [T]));
kernel!(fn split_complex = split_complex_lanes(pass: &Pass<T>, values: &mut [T]));

#[inline(always)]
fn split_real_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, pass: &Pass<T>, values: &mut [T]) {
    let rows = V::rows_mut(values);
    match pass.radix {
        2 => real_group::<T, V, 2>(cpu, pass, rows),
        3 => real_group::<T, V, 3>(cpu, pass, rows),
        4 => real_group::<T, V, 4>(cpu, pass, rows),
        5 => real_group::<T, V, 5>(cpu, pass, rows),
        7 => real_group::<T, V, 7>(cpu, pass, rows),
        _ => real_group::<T, V, 8>(cpu, pass, rows),
    }
}

#[inline(always)]
fn split_complex_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, pass: &Pass<T>, values: &mut [T]) {
    let rows = V::rows_mut(values);
    match pass.radix {
        2 => complex_groups::<T, V, 2>(cpu, pass, rows),
        3 => complex_groups::<T, V, 3>(cpu, pass, rows),
        4 => complex_groups::<T, V, 4>(cpu, pass, rows),
        5 => complex_groups::<T, V, 5>(cpu, pass, rows),
        7 => complex_groups::<T, V, 7>(cpu, pass, rows),
        _ => complex_groups::<T, V, 8>(cpu, pass, rows),
    }
}

#[inline(always)]
fn real_group<T: Sample, V: Lanes<T>, const RADIX: usize>(
    cpu: V::Cpu,
    pass: &Pass<T>,
    mut rows: &mut [V::Row],
) {
    let stride = pass.stride;
    let mut x = [Complex::<V>::splat(cpu, [T::zero(); 2]); RADIX];
    let turns = pass.twiddles.as_chunks::<RADIX>().0[0];
    let parts = take_parts::<_, RADIX>(&mut rows, stride);
    for j in 0..stride {
        for q in 0..RADIX {
            x[q] = Complex { re: V::load(cpu, &parts[q][0][j]), im: V::load(cpu, &parts[q][1][j]) };
        }
        real_butterfly(cpu, &mut x, &turns);
        for k in 0..RADIX {
            x[k].re.store(&mut parts[k][0][j]);
            x[k].im.store(&mut parts[k][1][j]);
        }
    }
}

#[inline(always)]
fn complex_groups<T: Sample, V: Lanes<T>, const RADIX: usize>(
    cpu: V::Cpu,
    pass: &Pass<T>,
    mut rows: &mut [V::Row],
) {
    let stride = pass.stride;
    let mut x = [Complex::<V>::splat(cpu, [T::zero(); 2]); RADIX];
    let twiddles = &pass.twiddles.as_chunks::<RADIX>().0[usize::from(pass.starts_real)..];
    // The common sizes end in these radices. A loop of its own for the others would only add code.
    if stride == 1 && matches!(RADIX, 4 | 5 | 8) {
        let groups = rows.as_chunks_mut::<RADIX>().0.as_chunks_mut::<2>().0;
        for (group, turns) in groups.iter_mut().zip(twiddles) {
            x = last_butterfly(cpu, group, turns);
            let points = group.as_flattened_mut().as_chunks_mut().0;
            for k in 0..RADIX {
                x[k].store(&mut points[k]);
            }
        }
        return;
    }
    for (group, &turns) in twiddles.iter().enumerate() {
        if rows.is_empty() {
            return;
        }
        // The twiddles of a complex plan's first group are all 1.
        let is_turned = pass.starts_real || group > 0;
        let parts = take_parts::<_, RADIX>(&mut rows, stride);
        for j in 0..stride {
            for q in 0..RADIX {
                let im = RADIX + q;
                x[q].re = V::load(cpu, &parts[q / 2][q % 2][j]);
                x[q].im = V::load(cpu, &parts[im / 2][im % 2][j]);
            }
            if is_turned {
                turn(cpu, &mut x, &turns);
            }
            butterfly(cpu, &mut x);
            for k in 0..RADIX {
                x[k].re.store(&mut parts[k][0][j]);
                x[k].im.store(&mut parts[k][1][j]);
            }
        }
    }
}

/// The bins of a complex group of the last pass.
#[inline(always)]
pub(super) fn last_butterfly<T: Sample, V: Lanes<T>, const RADIX: usize>(
    cpu: V::Cpu,
    [re, im]: &[[V::Row; RADIX]; 2],
    turns: &[[T; 2]; RADIX],
) -> [Complex<V>; RADIX] {
    let mut x = [Complex::<V>::splat(cpu, [T::zero(); 2]); RADIX];
    for q in 0..RADIX {
        x[q] = Complex { re: V::load(cpu, &re[q]), im: V::load(cpu, &im[q]) };
    }
    turn(cpu, &mut x, turns);
    butterfly(cpu, &mut x);
    x
}

/// Multiplies the points by `turns`, the first of which is 1.
#[inline(always)]
fn turn<T: Sample, V: Lanes<T>, const RADIX: usize>(
    cpu: V::Cpu,
    x: &mut [Complex<V>; RADIX],
    turns: &[[T; 2]; RADIX],
) {
    for q in 1..RADIX {
        x[q] = x[q].times(Complex::splat(cpu, turns[q]));
    }
}

/// Takes a group from `rows`, as the two parts of each new group. The compiler sees that all have
/// the same length, and so checks no index.
#[inline(always)]
fn take_parts<'a, Row, const RADIX: usize>(
    rows: &mut &'a mut [Row],
    stride: usize,
) -> [[&'a mut [Row]; 2]; RADIX] {
    let mut parts: [[&mut [Row]; 2]; RADIX] = std::array::from_fn(|_| Default::default());
    for k in 0..RADIX {
        (parts[k][0], *rows) = take(rows).split_at_mut(stride);
        (parts[k][1], *rows) = take(rows).split_at_mut(stride);
    }
    parts
}
