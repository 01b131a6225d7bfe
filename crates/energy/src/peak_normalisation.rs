use std::f64::consts::LN_10;

use cepstra_core::{ClipStage, Isa, Sample};

/// Sets the largest log energy of a clip to 1, and floors and scales the others.
#[derive(Clone)]
pub(crate) struct PeakNormalisation {
    pub len: usize,
    pub column: usize,
    pub range_db: f64,
    pub scale: f64,
}

impl<T: Sample> ClipStage<T> for PeakNormalisation {
    fn name(&self) -> &'static str {
        "energy.normalise_to_peak"
    }

    fn values_per_frame(&self) -> usize {
        self.len
    }

    fn apply(&mut self, _: Isa, frames: &mut [T]) {
        let energies = &mut frames[self.column..];
        let peak = energies
            .iter()
            .step_by(self.len)
            .fold(T::min_value(), |peak, &energy| peak.max(energy));
        let range = T::of(self.range_db * LN_10 / 10.0);
        for energy in energies.iter_mut().step_by(self.len) {
            *energy = T::one() - T::of(self.scale) * (peak - *energy).min(range);
        }
    }
}
