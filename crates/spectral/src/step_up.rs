//! Models of any lower order from one Levinson-Durbin pass.

use cepstra_core::simd::Lanes;
use cepstra_core::{Block, Note, Result, Sample, Shape, Stage, Transform, kernel};

/// From `[ε, a₁…a_M, k₁…k_M]` to `[peak, ε, k₁…k_M]`, which is all that a lower order needs.
pub(crate) fn pack<T: Sample>(highest: usize) -> Result<Transform<T>> {
    Transform::new(Pack(highest))
}

/// From that to the predictor of `order`, with the peak noted again.
pub(crate) fn step_up<T: Sample>(highest: usize, order: usize) -> Result<Transform<T>> {
    Transform::new(StepUp { highest, order })
}

#[derive(Clone)]
struct Pack(usize);

impl<T: Sample> Stage<T> for Pack {
    fn shape(&self) -> Shape {
        Shape::new(2 * self.0 + 1, self.0 + 2)
    }

    fn process(&mut self, block: &mut Block<T>) {
        let (values, peak) = block.values_and_note(Note::Peak);
        let lanes = peak.len();
        values.copy_within((self.0 + 1) * lanes.., 2 * lanes);
        values.copy_within(..lanes, lanes);
        values[..lanes].copy_from_slice(peak);
        block.resize(self.0 + 2);
    }
}

#[derive(Clone)]
struct StepUp {
    highest: usize,
    order: usize,
}

impl<T: Sample> Stage<T> for StepUp {
    fn shape(&self) -> Shape {
        Shape::new(self.highest + 2, self.order + 1).wide()
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let (values, peak) = block.values_and_note(Note::Peak);
        peak.copy_from_slice(&values[..peak.len()]);
        let (packed, predictor) = block.rewrite_wide(self.order + 1);
        recurse::<T>(isa, packed, predictor);
    }
}

kernel!(fn recurse = recurse_lanes(packed: &[f64], predictor: &mut [f64]));

#[inline(always)]
fn recurse_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, packed: &[f64], predictor: &mut [f64]) {
    let (rows, a) = (V::Wide::rows(packed), V::Wide::rows_mut(predictor));
    let mut error = V::Wide::load(cpu, &rows[1]);
    for (k, m) in rows[2..].iter().zip(1..) {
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
