use cepstra_core::{Block, Result, Sample, Shape, Stage, Transform, check};
use serde::{Deserialize, Serialize};

use crate::LogConfig;
use crate::compression::exponential;

const TAPS: usize = 5;

/// Hermansky and Morgan's RASTA: a band-pass filter along time on the logarithm of each band,
/// which removes a fixed channel. Bands come in and go out as powers.
///
/// `y[t] = Σₖ b[k]·x[t−k] + pole·y[t−1]`. The first four frames only fill the numerator: y is 0.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct RastaConfig {
    /// The numerator b.
    #[cfg_attr(feature = "schema", schemars(inner(range(min = -10, max = 10))))]
    pub numerator: [f64; TAPS],
    /// The pole.
    #[cfg_attr(feature = "schema", schemars(range(min = -0.9999, max = 0.9999)))]
    pub pole: f64,
    /// The least band value under the logarithm.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
    pub floor: f64,
}

impl Default for RastaConfig {
    fn default() -> Self {
        Self { numerator: [0.2, 0.1, 0.0, -0.1, -0.2], pole: 0.94, floor: 1e-10 }
    }
}

impl RastaConfig {
    /// The transform for consecutive frames of `len` bands. Reset it between signals.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        self.numerator.iter().try_for_each(|&tap| check::number("numerator", tap, -10.0..=10.0))?;
        check::number("pole", self.pole, -0.9999..=0.9999)?;
        let logarithm = LogConfig { floor: self.floor, ..LogConfig::default() }.build(len)?;
        let bands = vec![[T::zero(); TAPS]; len];
        logarithm.then(Transform::new(Rasta {
            numerator: self.numerator.map(T::of),
            pole: T::of(self.pole),
            bands,
            filled: 0,
        })?)
    }
}

#[derive(Clone)]
struct Rasta<T> {
    numerator: [T; TAPS],
    pole: T,
    /// For each band, its last output and then its last inputs.
    bands: Vec<[T; TAPS]>,
    filled: usize,
}

impl<T: Sample> Stage<T> for Rasta<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.bands.len(), self.bands.len())
    }

    fn process(&mut self, block: &mut Block<T>) {
        let (frames, lanes, b) = (block.frame_count(), block.lanes(), self.numerator);
        let values = block.values();
        // Bands are the inner loop, as they do not wait for one another.
        for (lane, seen) in (0..frames).zip(self.filled..) {
            for (value, state) in values[lane..].iter_mut().step_by(lanes).zip(&mut self.bands) {
                let [last, x1, x2, x3, x4] = *state;
                let y = (b[0] * *value + b[4] * x4)
                    + (b[1] * x1 + b[3] * x3)
                    + b[2] * x2
                    + self.pole * last;
                // In digital silence y would decay into the denormals.
                let y = if seen < TAPS - 1 || y.abs() < T::of(1e-20) { T::zero() } else { y };
                *state = [y, *value, x1, x2, x3];
                *value = y;
            }
        }
        self.filled = (self.filled + frames).min(TAPS);
        exponential(block.isa(), block.values());
    }

    fn reset(&mut self) {
        self.filled = 0;
    }
}
