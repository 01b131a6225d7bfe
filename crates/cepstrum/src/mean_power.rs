use cepstra_core::simd::{Lanes, MAX_LANES};
use cepstra_core::{Auto, Block, Result, Sample, Shape, Stage, Transform, check, kernel};
use serde::{Deserialize, Serialize};

use crate::gains::{LEAST_POWER, MOST_POWER};

/// PNCC's power normalisation (Kim and Stern, 2016): all bands are divided by their running mean.
///
/// `μ ← memory·μ + (1 − memory)·(the mean of the frame's bands)`, and `output = gain·P/μ`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MeanPowerConfig {
    /// How much of μ stays from frame to frame.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub memory: f64,
    /// μ before the first frame. With auto, μ is the plain mean of the frames so far until there
    /// are 1/(1 − `memory`) of them, so that no output depends on the recording's level.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
    pub initial: Auto<f64>,
    /// The mean of the output.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
    pub gain: f64,
}

impl Default for MeanPowerConfig {
    fn default() -> Self {
        Self { memory: 0.999, initial: Auto::Auto, gain: 1.0 }
    }
}

impl MeanPowerConfig {
    /// The transform for consecutive frames of `len` bands. Reset it between signals.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        check::number("memory", self.memory, 0.0..=1.0)?;
        check::floor("initial", self.initial.or_else(|| 1.0))?;
        check::floor("gain", self.gain)?;
        Transform::new(MeanPower { config: self.clone(), len, mean: 0.0, frames: 0.0 })
    }
}

#[derive(Clone)]
struct MeanPower {
    config: MeanPowerConfig,
    len: usize,
    mean: f64,
    frames: f64,
}

impl MeanPower {
    /// The factor on the next frame, whose bands add up to `total`.
    fn advance(&mut self, total: f64) -> f64 {
        let mut memory = self.config.memory;
        match self.config.initial {
            Auto::Auto => memory = memory.min(self.frames / (self.frames + 1.0)),
            Auto::Is(initial) if self.frames == 0.0 => self.mean = initial,
            Auto::Is(_) => {}
        }
        self.frames += 1.0;
        self.mean = LEAST_POWER.max(memory * self.mean + (1.0 - memory) * total / self.len as f64);
        self.config.gain / self.mean
    }
}

impl<T: Sample> Stage<T> for MeanPower {
    fn shape(&self) -> Shape {
        Shape::new(self.len, self.len)
    }

    fn process(&mut self, block: &mut Block<T>) {
        normalise(block.isa(), self, block.frame_count(), block.values());
    }

    fn reset(&mut self) {
        self.frames = 0.0;
    }
}

kernel!(fn normalise = normalise_lanes(stage: &mut MeanPower, frames: usize, values: &mut [T]));

#[inline(always)]
fn normalise_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    stage: &mut MeanPower,
    frames: usize,
    values: &mut [T],
) {
    let zero = V::constant(cpu, 0.0);
    let mut total = zero.widen();
    for row in V::rows(values) {
        total = total + V::load(cpu, row).max(zero).widen();
    }
    let mut factors = [0.0; MAX_LANES];
    total.store_at(&mut factors, 0);
    for value in &mut factors[..frames] {
        *value = stage.advance(*value);
    }
    let factors = V::Wide::load_at(cpu, &factors, 0);
    for row in V::rows_mut(values) {
        let scaled = V::load(cpu, row).max(zero).widen() * factors;
        V::narrow(scaled.min(V::Wide::splat(cpu, MOST_POWER))).store(row);
    }
}
