//! Moves frames between their usual layout and one frame per lane.

use crate::simd::{Lanes, MAX_LANES, transpose};
use crate::{Sample, kernel};

/// `count` frames of `len` values, which start `hop` apart.
#[derive(Clone, Copy)]
pub(crate) struct Frames<'a, T> {
    pub values: &'a [T],
    pub count: usize,
    pub len: usize,
    pub hop: usize,
    /// A factor on each value of a frame.
    pub weights: Option<&'a [T]>,
}

kernel!(pub(crate) fn frames_to_lanes = gather(frames: &Frames<T>, rows: &mut [T]));
kernel!(pub(crate) fn lanes_to_frames = scatter(
    rows: &[T], frames: usize, values_per_frame: usize, output: &mut [T]
));

/// Spare lanes repeat the last frame.
#[inline(always)]
fn gather<T: Sample, V: Lanes<T>>(cpu: V::Cpu, frames: &Frames<T>, rows: &mut [T]) {
    let Frames { values, count: frames, len: values_per_frame, hop, weights } = *frames;
    let rows = &mut V::rows_mut(rows)[..values_per_frame];
    if frames == 1 {
        for (i, (row, &value)) in rows.iter_mut().zip(values).enumerate() {
            V::splat(cpu, weights.map_or(value, |weights| value * weights[i])).store(row);
        }
        return;
    }
    let mut sources = [&values[..values_per_frame]; MAX_LANES];
    for lane in 0..V::WIDTH {
        sources[lane] = &values[lane.min(frames - 1) * hop..][..values_per_frame];
    }
    if values_per_frame < V::WIDTH {
        for (i, row) in rows.iter_mut().enumerate() {
            let weight = weights.map_or(T::one(), |weights| weights[i]);
            for (value, source) in row.as_mut().iter_mut().zip(&sources) {
                *value = source[i] * weight;
            }
        }
        return;
    }
    for tile in 0..values_per_frame.div_ceil(V::WIDTH) {
        // The last square overlaps the one before, to stay within the frame.
        let start = (tile * V::WIDTH).min(values_per_frame - V::WIDTH);
        let mut square = [V::constant(cpu, 0.0); MAX_LANES];
        for lane in 0..V::WIDTH {
            square[lane] = V::load_at(cpu, sources[lane], start);
        }
        if let Some(weights) = weights {
            let weights = V::load_at(cpu, weights, start);
            for lane in 0..V::WIDTH {
                square[lane] = square[lane] * weights;
            }
        }
        transpose(&mut square);
        let rows = &mut rows[start..start + V::WIDTH];
        for i in 0..V::WIDTH {
            square[i].store(&mut rows[i]);
        }
    }
}

/// Both slices must have room for whole squares.
#[inline(always)]
fn scatter<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    rows: &[T],
    frames: usize,
    values_per_frame: usize,
    output: &mut [T],
) {
    let rows = V::rows(rows);
    if frames == 1 {
        for (value, row) in output[..values_per_frame].iter_mut().zip(rows) {
            *value = row.as_ref()[0];
        }
        return;
    }
    // Backwards, because a frame's last vector spills into the start of the next frame.
    for tile in (0..values_per_frame.div_ceil(V::WIDTH)).rev() {
        let start = tile * V::WIDTH;
        let rows = &rows[start..start + V::WIDTH];
        let mut square = [V::constant(cpu, 0.0); MAX_LANES];
        for i in 0..V::WIDTH {
            square[i] = V::load(cpu, &rows[i]);
        }
        transpose(&mut square);
        for lane in 0..V::WIDTH {
            square[lane].store_at(output, lane * values_per_frame + start);
        }
    }
}
