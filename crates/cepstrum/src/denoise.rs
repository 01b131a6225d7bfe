use cepstra_core::simd::{Aligned, Lanes, MAX_LANES};
use cepstra_core::{Block, Result, Sample, Shape, Stage, Transform, check, kernel};
use serde::{Deserialize, Serialize};

use crate::gains::{LEAST_POWER, blend, lower_envelope, padded};

/// Spectral subtraction on bands, as Sphinx's `-remove_noise` does it.
///
/// The noise is the lower envelope of each band's smoothed power. What exceeds it is masked after
/// peaks and floored by its own lower envelope. Its ratio to the power, averaged over neighbouring
/// bands, is the gain. It expects bands of 16-bit samples.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DenoiseConfig {
    /// How much of the smoothed power stays from frame to frame.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub power_memory: f64,
    /// How much of a lower envelope stays when its input is above it.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub rise_memory: f64,
    /// How much of a lower envelope stays when its input is below it.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub fall_memory: f64,
    /// How much of a masking peak stays from frame to frame.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub peak_memory: f64,
    /// The share of the peak that a masked value is set to.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub masked_share: f64,
    /// The gain lies between this and its reciprocal.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 1000)))]
    pub most_gain: f64,
    /// The number of bands on either side over which the gain is averaged.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1024)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "bands")))]
    pub neighbours: usize,
}

impl Default for DenoiseConfig {
    fn default() -> Self {
        Self {
            power_memory: 0.7,
            rise_memory: 0.995,
            fall_memory: 0.5,
            peak_memory: 0.85,
            masked_share: 0.2,
            most_gain: 20.0,
            neighbours: 4,
        }
    }
}

impl DenoiseConfig {
    /// The transform for consecutive frames of `len` bands. Reset it between signals.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Transform<T>> {
        for (name, share) in [
            ("power_memory", self.power_memory),
            ("rise_memory", self.rise_memory),
            ("fall_memory", self.fall_memory),
            ("peak_memory", self.peak_memory),
            ("masked_share", self.masked_share),
        ] {
            check::number(name, share, 0.0..=1.0)?;
        }
        check::number("most_gain", self.most_gain, 1.0..=1e3)?;
        check::count("neighbours", self.neighbours, 0..=1024)?;
        check::values_per_frame("number of bands", len)?;
        Transform::new(Denoise {
            config: self.clone(),
            len,
            tracks: std::array::from_fn(|_| padded(len)),
            frame: padded(len),
            gain_sums: Aligned::zeros((len + 1) * MAX_LANES),
            started: false,
        })
    }
}

#[derive(Clone)]
struct Denoise {
    config: DenoiseConfig,
    len: usize,
    /// Each band's power, noise, floor and peak.
    tracks: [Aligned<f64>; 4],
    /// One frame's bands, and then their gains.
    frame: Aligned<f64>,
    /// The sum of the gains below each band, with one frame per lane.
    gain_sums: Aligned<f64>,
    started: bool,
}

impl<T: Sample> Stage<T> for Denoise {
    fn shape(&self) -> Shape {
        Shape::new(self.len, self.len)
    }

    fn process(&mut self, block: &mut Block<T>) {
        denoise(block.isa(), self, block.frame_count(), block.values());
    }

    fn reset(&mut self) {
        self.started = false;
    }
}

kernel!(fn denoise = denoise_lanes(stage: &mut Denoise, frames: usize, values: &mut [T]));

#[inline(always)]
fn denoise_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    stage: &mut Denoise,
    frames: usize,
    values: &mut [T],
) {
    let values = V::rows_mut(values);
    // Each frame depends on the one before, so here the lanes hold bands.
    for lane in 0..frames {
        for (band, row) in stage.frame.iter_mut().zip(values.iter()) {
            *band = row.as_ref()[lane].as_f64();
        }
        find_gains::<V::Wide>(cpu, stage);
        for (row, &gain) in
            V::Wide::rows_mut(&mut stage.gain_sums)[1..].iter_mut().zip(&stage.frame[..stage.len])
        {
            row.as_mut()[lane] = gain;
        }
    }
    let sums = &mut V::Wide::rows_mut(&mut stage.gain_sums)[..=stage.len];
    let mut sum = V::Wide::constant(cpu, 0.0);
    sum.store(&mut sums[0]);
    for row in &mut sums[1..] {
        // Spare lanes hold old sums, which must not grow without end.
        sum = sum + V::Wide::load(cpu, row).min(V::Wide::splat(cpu, stage.config.most_gain));
        sum.store(row);
    }
    let neighbours = stage.config.neighbours;
    for (i, row) in values.iter_mut().enumerate() {
        let (first, end) = (i.saturating_sub(neighbours), stage.len.min(i + neighbours + 1));
        let total = V::Wide::load(cpu, &sums[end]) - V::Wide::load(cpu, &sums[first]);
        let gain = total / V::Wide::splat(cpu, (end - first) as f64);
        (V::load(cpu, row) * V::narrow(gain)).store(row);
    }
}

#[inline(always)]
fn find_gains<W: Lanes<f64>>(cpu: W::Cpu, stage: &mut Denoise) {
    let config = &stage.config;
    let memories = [config.fall_memory, config.rise_memory];
    let (most_gain, peak_memory) =
        (W::splat(cpu, config.most_gain), W::splat(cpu, config.peak_memory));
    for (i, row) in W::rows_mut(&mut stage.frame).iter_mut().enumerate() {
        let input = W::load(cpu, row).max(W::splat(cpu, LEAST_POWER));
        let mut tracks = [input, input, input, W::splat(cpu, 0.0)];
        if stage.started {
            for k in 0..4 {
                tracks[k] = W::load_at(cpu, &stage.tracks[k], i * W::WIDTH);
            }
        } else {
            tracks[1..3].fill(input / most_gain);
        }
        let power = blend(cpu, tracks[0], input, W::splat(cpu, config.power_memory));
        let noise = lower_envelope(cpu, memories, tracks[1], power);
        let excess = (power - noise).max(W::splat(cpu, 1.0));
        let floor = lower_envelope(cpu, memories, tracks[2], excess);
        let peak = tracks[3] * peak_memory;
        let masked = W::splat(cpu, config.masked_share) * peak;
        let gain = excess.if_below(peak_memory * peak, masked, excess).max(floor) / power;
        gain.max(W::splat(cpu, 1.0 / config.most_gain)).min(most_gain).store(row);
        tracks = [power, noise, floor, peak.max(excess)];
        for k in 0..4 {
            tracks[k].store_at(&mut stage.tracks[k], i * W::WIDTH);
        }
    }
    stage.started = true;
}
