//! What happens to a frame's samples before any analysis.

use crate::simd::Lanes;
use crate::{Block, Result, Sample, Shape, Stage, Transform, kernel};

/// Subtracts each frame's mean.
#[derive(Clone)]
pub(crate) struct RemoveDc(pub usize);

impl<T: Sample> Stage<T> for RemoveDc {
    fn shape(&self) -> Shape {
        Shape::new(self.0, self.0)
    }

    fn process(&mut self, block: &mut Block<T>) {
        remove_mean(block.isa(), block.values());
    }
}

kernel!(fn remove_mean = remove_mean_lanes(values: &mut [T]));

#[inline(always)]
fn remove_mean_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, values: &mut [T]) {
    let rows = V::rows_mut(values);
    let mut sums = [V::constant(cpu, 0.0); 4];
    let (fours, rest) = rows.as_chunks::<4>();
    for four in fours {
        for i in 0..4 {
            sums[i] = sums[i] + V::load(cpu, &four[i]);
        }
    }
    for row in rest {
        sums[0] = sums[0] + V::load(cpu, row);
    }
    let mean = ((sums[0] + sums[1]) + (sums[2] + sums[3])) / V::constant(cpu, rows.len() as f64);
    for row in rows {
        (V::load(cpu, row) - mean).store(row);
    }
}

/// `y[n] = w[n]·(x[n] − a·x[n−1])` within each frame, with `x[−1] = x[0]` as in HTK and Kaldi.
#[derive(Clone)]
pub(crate) struct Taper<T> {
    weights: Vec<T>,
    pre_emphasis: T,
}

impl<T: Sample> Taper<T> {
    pub(crate) fn build(weights: &[f64], pre_emphasis: f64) -> Result<Transform<T>> {
        if pre_emphasis == 0.0 && weights.iter().all(|&weight| weight == 1.0) {
            return Transform::identity(weights.len());
        }
        let weights = weights.iter().map(|&weight| T::of(weight)).collect();
        Transform::new(Self { weights, pre_emphasis: T::of(pre_emphasis) })
    }
}

impl<T: Sample> Stage<T> for Taper<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.weights.len(), self.weights.len())
    }

    fn process(&mut self, block: &mut Block<T>) {
        taper(block.isa(), &self.weights, self.pre_emphasis, block.values());
    }
}

kernel!(fn taper = taper_lanes(weights: &[T], pre_emphasis: T, values: &mut [T]));

#[inline(always)]
fn taper_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    weights: &[T],
    pre_emphasis: T,
    values: &mut [T],
) {
    let rows = V::rows_mut(values);
    let factor = V::splat(cpu, -pre_emphasis);
    let mut previous = V::load(cpu, &rows[0]);
    for (row, &weight) in rows.iter_mut().zip(weights) {
        let x = V::load(cpu, row);
        (previous.mul_add(factor, x) * V::splat(cpu, weight)).store(row);
        previous = x;
    }
}
