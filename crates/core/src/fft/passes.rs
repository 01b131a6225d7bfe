//! Runs a [`Plan`] on rows, with one transform in each lane.

use std::mem::take;

use super::butterfly::turned_butterfly;
use super::plan::Pass;
use super::real_butterfly::real_butterfly;
use crate::simd::{Complex, Lanes};
use crate::{Isa, Sample, kernel};

/// A group this small goes through all its passes while it is in the first-level cache.
const CACHED_BYTES: usize = 16 << 10;

/// Runs `passes` on `values`, which start at the group with number `first`. Each stretch that has
/// been through them goes to `then`, with the number of its first group.
pub(super) fn run<T: Sample>(
    isa: Isa,
    passes: &[Pass<T>],
    first: usize,
    values: &mut [T],
    then: &mut dyn FnMut(usize, &mut [T]),
) {
    let Some((pass, later)) = passes.split_first() else { return then(first, values) };
    split(isa, pass, first, values);
    let first = first * pass.radix;
    if size_of_val(values) <= CACHED_BYTES {
        return run(isa, later, first, values, then);
    }
    let group = 2 * pass.stride * isa.lanes::<T>();
    let together = (CACHED_BYTES / size_of::<T>() / group).max(1);
    for (i, part) in values.chunks_mut(together * group).enumerate() {
        run(isa, later, first + i * together, part, then);
    }
}

kernel!(pub(super) fn split = split_lanes(pass: &Pass<T>, first: usize, values: &mut [T]));

#[inline(always)]
fn split_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    pass: &Pass<T>,
    first: usize,
    values: &mut [T],
) {
    let rows = V::rows_mut(values);
    match pass.radix {
        2 => split_groups::<T, V, 2>(cpu, pass, first, rows),
        3 => split_groups::<T, V, 3>(cpu, pass, first, rows),
        4 => split_groups::<T, V, 4>(cpu, pass, first, rows),
        5 => split_groups::<T, V, 5>(cpu, pass, first, rows),
        7 => split_groups::<T, V, 7>(cpu, pass, first, rows),
        _ => split_groups::<T, V, 8>(cpu, pass, first, rows),
    }
}

#[inline(always)]
fn split_groups<T: Sample, V: Lanes<T>, const RADIX: usize>(
    cpu: V::Cpu,
    pass: &Pass<T>,
    first: usize,
    mut rows: &mut [V::Row],
) {
    let stride = pass.stride;
    let mut x = [Complex::<V>::splat(cpu, [T::zero(); 2]); RADIX];
    let mut twiddles = &pass.twiddles.as_chunks::<RADIX>().0[first..];
    if pass.starts_real && first == 0 {
        let parts = take_parts::<_, RADIX>(&mut rows, stride);
        let turns = twiddles[0];
        for j in 0..stride {
            for q in 0..RADIX {
                x[q] = Complex {
                    re: V::load(cpu, &parts[q][0][j]),
                    im: V::load(cpu, &parts[q][1][j]),
                };
            }
            real_butterfly(cpu, &mut x, &turns);
            for k in 0..RADIX {
                x[k].re.store(&mut parts[k][0][j]);
                x[k].im.store(&mut parts[k][1][j]);
            }
        }
        twiddles = &twiddles[1..];
    }
    for &turns in twiddles {
        if rows.is_empty() {
            return;
        }
        let parts = take_parts::<_, RADIX>(&mut rows, stride);
        for j in 0..stride {
            for q in 0..RADIX {
                let im = RADIX + q;
                x[q].re = V::load(cpu, &parts[q / 2][q % 2][j]);
                x[q].im = V::load(cpu, &parts[im / 2][im % 2][j]);
            }
            turned_butterfly(cpu, &mut x, &turns);
            for k in 0..RADIX {
                x[k].re.store(&mut parts[k][0][j]);
                x[k].im.store(&mut parts[k][1][j]);
            }
        }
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
