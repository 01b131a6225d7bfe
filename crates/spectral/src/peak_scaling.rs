//! Wölfel and McDonough's scaling of an envelope to the periodogram's peak, which noise moves little.

use cepstra_core::simd::Lanes;
use cepstra_core::{Block, Note, Result, Sample, Shape, Stage, Transform, check, kernel};

/// Notes the largest of every `step`-th value in spectra of `len`, and leaves them as they are.
pub(crate) fn note_peak<T: Sample>(len: usize, step: usize) -> Result<Transform<T>> {
    check::values_per_frame("step", step)?;
    Transform::new(Peak { len, step, scales: false })
}

/// Scales envelopes of `len` points to the peak that [`note_peak`] found earlier in the chain.
pub(crate) fn scale_to_peak<T: Sample>(len: usize) -> Result<Transform<T>> {
    Transform::new(Peak { len, step: 1, scales: true })
}

#[derive(Clone)]
struct Peak {
    len: usize,
    step: usize,
    scales: bool,
}

impl<T: Sample> Stage<T> for Peak {
    fn shape(&self) -> Shape {
        Shape::new(self.len, self.len)
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let (values, note) = block.values_and_note(Note::Peak);
        run(isa, self, values, note);
    }
}

kernel!(fn run = run_lanes(stage: &Peak, values: &mut [T], note: &mut [T]));

#[inline(always)]
fn run_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, stage: &Peak, values: &mut [T], note: &mut [T]) {
    let rows = V::rows_mut(values);
    let mut peak = V::constant(cpu, 0.0);
    for row in rows.iter().step_by(stage.step) {
        peak = peak.max(V::load(cpu, row));
    }
    if !stage.scales {
        return peak.store_at(note, 0);
    }
    let factor = V::load_at(cpu, note, 0) / peak.max(V::splat(cpu, T::min_positive_value()));
    for row in rows {
        (V::load(cpu, row) * factor).store(row);
    }
}
