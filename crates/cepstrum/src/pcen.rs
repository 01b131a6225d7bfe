use cepstra_core::simd::{Aligned, Lanes, MAX_LANES, exp, ln};
use cepstra_core::{Auto, Block, Result, Sample, Shape, Stage, Transform, check, kernel};
use serde::{Deserialize, Serialize};

use crate::gains::{LEAST_POWER, MOST_POWER};

/// Per-channel energy normalisation (Wang and others, 2017), with librosa's names and numbers.
///
/// ```text
/// S = scale·(the band)
/// M ← (1 − b)·M + b·(the largest S of max_size neighbouring bands)
/// output = (S/(eps + M)^gain + bias)^power − bias^power
/// ```
///
/// With a `power` of 0 the output is ln(1 + S/(eps + M)^gain).
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PcenConfig {
    /// A factor on the input. The other defaults suit magnitudes times 2³¹.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
    pub scale: f64,
    /// How much of a band's level is taken out: 1 is all.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 10)))]
    pub gain: f64,
    /// The constant under the root.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1_000_000)))]
    pub bias: f64,
    /// The exponent of the root.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 2)))]
    pub power: f64,
    /// The smoother's time constant in seconds.
    #[cfg_attr(feature = "schema", schemars(range(min = 1e-6, max = 1_000_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "s")))]
    pub time_constant: f64,
    /// The constant that keeps the divisor above zero.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
    pub eps: f64,
    /// The smoother's weight. Auto is (√(1 + 4T²) − 1)/2T², for a time constant of T frames.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub b: Auto<f64>,
    /// The number of bands whose largest is smoothed. An even number has one more below than above.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 1024)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "bands")))]
    pub max_size: usize,
    /// M before the first frame. Auto is the first frame itself, which spares a loud start.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1e30)))]
    pub initial: Auto<f64>,
}

impl Default for PcenConfig {
    fn default() -> Self {
        Self {
            scale: 1.0,
            gain: 0.98,
            bias: 2.0,
            power: 0.5,
            time_constant: 0.4,
            eps: 1e-6,
            b: Auto::Auto,
            max_size: 1,
            initial: Auto::Is(1.0),
        }
    }
}

impl PcenConfig {
    /// The transform for consecutive frames of `len` bands. Reset it between signals.
    pub fn build<T: Sample>(&self, len: usize, frames_per_second: f64) -> Result<Transform<T>> {
        check::floor("scale", self.scale)?;
        check::floor("eps", self.eps)?;
        check::number("gain", self.gain, 0.0..=10.0)?;
        check::number("bias", self.bias, 0.0..=1e6)?;
        check::number("power", self.power, 0.0..=2.0)?;
        check::number("time_constant", self.time_constant, 1e-6..=1e6)?;
        check::count("max_size", self.max_size, 1..=1024)?;
        check::number("initial", self.initial.or_else(|| 0.0), 0.0..=1e30)?;
        check::number("frames per second", frames_per_second, 1e-6..=1e6)?;
        check::values_per_frame("number of bands", len)?;
        // The documented form, rearranged so that it does not cancel for a small T.
        let frames = self.time_constant * frames_per_second;
        let weight = self.b.or_else(|| 2.0 / ((2.0 * frames).hypot(1.0) + 1.0));
        check::number("b", weight, 0.0..=1.0)?;
        Transform::new(Pcen {
            config: self.clone(),
            weight,
            offset: self.bias.powf(self.power),
            latest: vec![0.0; len],
            smoothed: Aligned::zeros(len * MAX_LANES),
            started: false,
        })
    }
}

#[derive(Clone)]
struct Pcen {
    config: PcenConfig,
    weight: f64,
    offset: f64,
    /// Each band's M at the last frame so far.
    latest: Vec<f64>,
    /// The smoother's input and then M, with one frame per lane.
    smoothed: Aligned<f64>,
    started: bool,
}

impl<T: Sample> Stage<T> for Pcen {
    fn shape(&self) -> Shape {
        Shape::new(self.latest.len(), self.latest.len())
    }

    fn process(&mut self, block: &mut Block<T>) {
        normalise(block.isa(), self, block.frame_count(), block.values());
    }

    fn reset(&mut self) {
        self.started = false;
    }
}

kernel!(fn normalise = normalise_lanes(stage: &mut Pcen, frames: usize, values: &mut [T]));

#[inline(always)]
fn normalise_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    stage: &mut Pcen,
    frames: usize,
    values: &mut [T],
) {
    let bands = V::rows_mut(values);
    let zero = V::constant(cpu, 0.0);
    let scale = V::Wide::splat(cpu, stage.config.scale);
    let size = stage.config.max_size;
    for (i, row) in V::Wide::rows_mut(&mut stage.smoothed)[..bands.len()].iter_mut().enumerate() {
        let mut largest = zero;
        for band in &bands[i.saturating_sub(size / 2)..bands.len().min(i + size.div_ceil(2))] {
            largest = largest.max(V::load(cpu, band));
        }
        (largest.widen() * scale).store(row);
    }
    stage.smooth(frames, V::WIDTH);
    for (band, smoothed) in bands.iter_mut().zip(V::Wide::rows(&stage.smoothed)) {
        let input = V::load(cpu, band).max(zero).widen() * scale;
        V::narrow(stage.compress(cpu, input, V::Wide::load(cpu, smoothed))).store(band);
    }
}

impl Pcen {
    fn smooth(&mut self, frames: usize, lanes: usize) {
        for lane in 0..frames {
            // Bands are the inner loop, as they do not wait for one another.
            let inputs = self.smoothed[lane..].iter_mut().step_by(lanes);
            for (value, latest) in inputs.zip(&mut self.latest) {
                let last =
                    if self.started { *latest } else { self.config.initial.or_else(|| *value) };
                *latest = LEAST_POWER.max((1.0 - self.weight) * last + self.weight * *value);
                *value = *latest;
            }
            self.started = true;
        }
    }

    #[inline(always)]
    fn compress<W: Lanes<f64>>(&self, cpu: W::Cpu, input: W, smoothed: W) -> W {
        let config = &self.config;
        let zero = W::splat(cpu, 0.0);
        let level = ln(cpu, smoothed + W::splat(cpu, config.eps));
        let ratio = input * exp(cpu, level * W::splat(cpu, -config.gain));
        let ratio = ratio.min(W::splat(cpu, f64::MAX));
        if config.power == 0.0 {
            return ln(cpu, ratio + W::splat(cpu, 1.0));
        }
        let least = W::splat(cpu, f64::MIN_POSITIVE);
        let base = (ratio + W::splat(cpu, config.bias)).max(least);
        let root = exp(cpu, ln(cpu, base) * W::splat(cpu, config.power));
        let output = (root - W::splat(cpu, self.offset)).max(zero).min(W::splat(cpu, MOST_POWER));
        ratio.if_below(least, zero, output)
    }
}
