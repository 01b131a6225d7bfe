//! Models of any lower order from one Levinson-Durbin pass.

use cepstra_core::simd::Lanes;
use cepstra_core::{Block, Result, Sample, Shape, Stage, Transform, kernel};

/// From `[ε, a₁…a_M, k₁…k_M]` at the order M = `highest` to the predictor of `order`.
pub(crate) fn step_up<T: Sample>(highest: usize, order: usize) -> Result<Transform<T>> {
    Transform::new(StepUp { highest, order })
}

#[derive(Clone)]
struct StepUp {
    highest: usize,
    order: usize,
}

impl<T: Sample> Stage<T> for StepUp {
    fn shape(&self) -> Shape {
        Shape::new(2 * self.highest + 1, self.order + 1).wide()
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let (model, predictor) = block.rewrite_wide(self.order + 1);
        recurse::<T>(isa, model, predictor);
    }
}

kernel!(fn recurse = recurse_lanes(model: &[f64], predictor: &mut [f64]));

#[inline(always)]
fn recurse_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, model: &[f64], predictor: &mut [f64]) {
    let (rows, a) = (V::Wide::rows(model), V::Wide::rows_mut(predictor));
    let mut error = V::Wide::load(cpu, &rows[0]);
    for (k, m) in rows[rows.len() / 2 + 1..].iter().zip(1..) {
        let k = V::Wide::load(cpu, k);
        if m >= a.len() {
            error = error / (-k).mul_add(k, V::Wide::constant(cpu, 1.0));
            continue;
        }
        for i in 1..=m / 2 {
            let (early, late) = (V::Wide::load(cpu, &a[i]), V::Wide::load(cpu, &a[m - i]));
            k.mul_add(late, early).store(&mut a[i]);
            k.mul_add(early, late).store(&mut a[m - i]);
        }
        k.store(&mut a[m]);
    }
    error.store(&mut a[0]);
}
