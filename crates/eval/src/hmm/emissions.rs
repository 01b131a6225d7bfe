//! Log-likelihoods of all states for all frames, on the lane engine: a diagonal Gaussian's log
//! density is linear in x, x² and 1, so all of them are one matrix.

use cepstra_core::simd::{Lanes, exp, ln};
use cepstra_core::{Block, Matrix, Result, Sample, Shape, Stage, Transform, kernel};

use super::mixture::State;

/// Frames to each state's log-likelihood. All states have as many Gaussians.
pub(super) fn build(states: &[&State]) -> Result<Transform<f32>> {
    by_gaussian(states)?.then(mix(states)?)
}

/// Frames to each Gaussian's weighted log density, state after state.
pub(super) fn by_gaussian(states: &[&State]) -> Result<Transform<f32>> {
    let values_per_frame = states[0].gaussians[0].means.len();
    let mut matrix = Matrix::new(2 * values_per_frame + 1);
    states
        .iter()
        .flat_map(|state| &state.gaussians)
        .try_for_each(|gaussian| matrix.push_row(0, gaussian.as_polynomial()))?;
    Transform::new(Powers(values_per_frame))?.then(matrix.build()?)
}

/// The step from those densities to the states' log-likelihoods.
pub(super) fn mix(states: &[&State]) -> Result<Transform<f32>> {
    Transform::new(Mix { states: states.len(), gaussians: states[0].gaussians.len() })
}

#[derive(Clone)]
struct Powers(usize);

impl Stage<f32> for Powers {
    fn shape(&self) -> Shape {
        Shape::new(self.0, 2 * self.0 + 1)
    }

    fn process(&mut self, block: &mut Block<f32>) {
        let len = self.0 * block.lanes();
        block.resize(2 * self.0 + 1);
        let (values, rest) = block.values().split_at_mut(len);
        rest.iter_mut().zip(values).for_each(|(square, x)| *square = *x * *x);
        rest[len..].fill(1.0);
    }
}

#[derive(Clone)]
struct Mix {
    states: usize,
    gaussians: usize,
}

impl Stage<f32> for Mix {
    fn shape(&self) -> Shape {
        Shape::new(self.states * self.gaussians, self.states)
    }

    fn process(&mut self, block: &mut Block<f32>) {
        let isa = block.isa();
        let (densities, sums) = block.rewrite(self.states);
        log_sum(isa, self.gaussians, densities, sums);
    }
}

kernel!(fn log_sum = log_sum_lanes(count: usize, logs: &[T], sums: &mut [T]));

#[inline(always)]
fn log_sum_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, count: usize, logs: &[T], sums: &mut [T]) {
    for (logs, output) in V::rows(logs).chunks_exact(count).zip(V::rows_mut(sums)) {
        let (mut largest, mut sum) = (V::load(cpu, &logs[0]), V::constant(cpu, 0.0));
        for log in logs {
            largest = largest.max(V::load(cpu, log));
        }
        for log in logs {
            sum = sum + exp(cpu, V::load(cpu, log) - largest);
        }
        (largest + ln(cpu, sum)).store(output);
    }
}
