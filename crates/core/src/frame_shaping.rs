//! What happens to a frame's samples before any analysis.

use crate::simd::Lanes;
use crate::{Block, Result, Sample, Shape, Stage, Transform, kernel};

/// `y[n] = w[n]·(x[n] − a·x[n−1])` within each frame, with `x[−1] = x[0]` as in HTK and Kaldi,
/// after the frame's mean is subtracted if that is asked for.
#[derive(Clone)]
pub(crate) struct Shaping<T> {
    weights: Vec<T>,
    /// 1 − a, unless a is 0.
    leak: Option<T>,
    remove_dc: bool,
}

impl<T: Sample> Shaping<T> {
    pub(crate) fn build(
        weights: &[f64],
        pre_emphasis: f64,
        remove_dc: bool,
    ) -> Result<Transform<T>> {
        if pre_emphasis == 0.0 && !remove_dc && weights.iter().all(|&weight| weight == 1.0) {
            return Transform::identity(weights.len());
        }
        let weights = weights.iter().map(|&weight| T::of(weight)).collect();
        Transform::new(Self {
            weights,
            leak: (pre_emphasis != 0.0).then(|| T::of(1.0 - pre_emphasis)),
            remove_dc,
        })
    }
}

impl<T: Sample> Stage<T> for Shaping<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.weights.len(), self.weights.len())
    }

    fn process(&mut self, block: &mut Block<T>) {
        shape(block.isa(), self, block.values());
    }

    fn only_weights(&self) -> Option<&[T]> {
        (self.leak.is_none() && !self.remove_dc).then_some(&self.weights)
    }
}

kernel!(fn shape = shape_lanes(shaping: &Shaping<T>, values: &mut [T]));

#[inline(always)]
fn shape_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, shaping: &Shaping<T>, values: &mut [T]) {
    let rows = V::rows_mut(values);
    let mean = if shaping.remove_dc { mean::<T, V>(cpu, rows) } else { V::constant(cpu, 0.0) };
    let Some(leak) = shaping.leak else {
        for (row, &weight) in rows.iter_mut().zip(&shaping.weights) {
            ((V::load(cpu, row) - mean) * V::splat(cpu, weight)).store(row);
        }
        return;
    };
    let mut previous = V::load(cpu, &rows[0]);
    for (row, &weight) in rows.iter_mut().zip(&shaping.weights) {
        let x = V::load(cpu, row);
        // The difference of two 16-bit samples is exact and the rest is small, so this rounds once.
        ((previous - mean).mul_add(V::splat(cpu, leak), x - previous) * V::splat(cpu, weight))
            .store(row);
        previous = x;
    }
}

#[inline(always)]
fn mean<T: Sample, V: Lanes<T>>(cpu: V::Cpu, rows: &[V::Row]) -> V {
    let mut sums = [V::constant(cpu, 0.0); 8];
    let (eights, rest) = rows.as_chunks::<8>();
    for eight in eights {
        for i in 0..8 {
            sums[i] = sums[i] + V::load(cpu, &eight[i]);
        }
    }
    for i in 0..4 {
        sums[i] = sums[i] + sums[i + 4];
    }
    for row in rest {
        sums[0] = sums[0] + V::load(cpu, row);
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])) / V::constant(cpu, rows.len() as f64)
}
