use cepstra_core::context::{Window, WindowRule, windowed};
use cepstra_core::simd::{Aligned, Lanes};
use cepstra_core::{Result, Sample, Sequence, check, kernel};
use serde::{Deserialize, Serialize};

use crate::gains::{AcrossBands, LEAST_POWER, MOST_POWER, lower_envelope, mean_around, padded};

/// PNCC's medium-time processing (Kim and Stern, 2016): it takes slowly changing noise out of
/// each band's power P, and masks what follows a peak.
///
/// ```text
/// Q = the mean of P over ±reach frames
/// N = envelope(Q)                  the noise
/// X = max(Q − N, 0)                the excess
/// F = envelope(X)                  its floor
/// K = peak_memory·max(K, X of the frame before)
/// R = F                            if Q < excitation·N, else
///     max(F, masked_share·K)       if X < K, else
///     max(F, X)
/// output = P·(the mean of R/Q over ±neighbours bands)
/// ```
///
/// An envelope is `y ← λ·y + (1 − λ)·x`, where λ is `fall_memory` if x < y and else `rise_memory`.
/// It starts at 0.9 of its first input.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MediumTimeConfig {
    /// The number of frames on either side in the mean, which a stream must wait for.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub reach: usize,
    /// How much of an envelope stays when its input is above it.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub rise_memory: f64,
    /// How much of an envelope stays when its input is below it.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub fall_memory: f64,
    /// A band counts as speech from this many times its noise.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    pub excitation: f64,
    /// How much of a masking peak stays from frame to frame.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub peak_memory: f64,
    /// The share of the peak that a masked value is set to.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub masked_share: f64,
    /// The number of bands on either side over which the gain is averaged.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1024)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "bands")))]
    pub neighbours: usize,
}

impl Default for MediumTimeConfig {
    fn default() -> Self {
        Self {
            reach: 2,
            rise_memory: 0.999,
            fall_memory: 0.5,
            excitation: 2.0,
            peak_memory: 0.85,
            masked_share: 0.2,
            neighbours: 4,
        }
    }
}

impl MediumTimeConfig {
    /// The step for frames of `len` bands.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Sequence<T>> {
        for (name, share) in [
            ("rise_memory", self.rise_memory),
            ("fall_memory", self.fall_memory),
            ("peak_memory", self.peak_memory),
            ("masked_share", self.masked_share),
        ] {
            check::number(name, share, 0.0..=1.0)?;
        }
        check::count("reach", self.reach, 0..=1000)?;
        check::number("excitation", self.excitation, 0.0..=1e3)?;
        check::count("neighbours", self.neighbours, 0..=1024)?;
        check::values_per_frame("number of bands", len)?;
        let rule = MediumTime {
            config: self.clone(),
            len,
            tracks: std::array::from_fn(|_| padded(len)),
            gains: padded(len),
            across_bands: AcrossBands::new(len, self.neighbours),
            started: false,
        };
        windowed(rule, len, [self.reach; 2], 1)
    }
}

#[derive(Clone)]
struct MediumTime {
    config: MediumTimeConfig,
    len: usize,
    /// Each band's noise, floor and peak.
    tracks: [Aligned<f64>; 3],
    /// One frame's medium-time powers, and then its gains.
    gains: Aligned<f64>,
    across_bands: AcrossBands,
    started: bool,
}

impl<T: Sample> WindowRule<T> for MediumTime {
    fn output_len(&self) -> usize {
        self.len
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        weigh(window.isa(), self, window, output);
    }

    fn reset(&mut self) {
        self.started = false;
    }
}

kernel!(fn weigh = weigh_lanes(rule: &mut MediumTime, window: &Window<T>, output: &mut [T]));

#[inline(always)]
fn weigh_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    rule: &mut MediumTime,
    window: &Window<T>,
    output: &mut [T],
) {
    mean_around::<T, V::Wide>(cpu, window, 0, rule.config.reach, &mut rule.gains);
    find_gains::<V::Wide>(cpu, rule);
    rule.across_bands.smooth::<V::Wide>(cpu, &mut rule.gains);
    for ((y, x), gain) in output.iter_mut().zip(window.nearest(0)).zip(&*rule.gains) {
        *y = T::of((x.as_f64() * gain).clamp(0.0, MOST_POWER));
    }
}

#[inline(always)]
fn find_gains<W: Lanes<f64>>(cpu: W::Cpu, rule: &mut MediumTime) {
    let config = &rule.config;
    let memories = [config.fall_memory, config.rise_memory];
    let first_share = W::splat(cpu, 0.9);
    let [noises, floors, peaks] = &mut rule.tracks;
    for (i, row) in W::rows_mut(&mut rule.gains).iter_mut().enumerate() {
        let at = i * W::WIDTH;
        let power = W::load(cpu, row);
        let noise = if rule.started { W::load_at(cpu, noises, at) } else { first_share * power };
        let noise = lower_envelope(cpu, memories, noise, power);
        let excess = (power - noise).max(W::splat(cpu, LEAST_POWER * LEAST_POWER));
        let floor = if rule.started { W::load_at(cpu, floors, at) } else { first_share * excess };
        let floor = lower_envelope(cpu, memories, floor, excess);
        let peak = if rule.started { W::load_at(cpu, peaks, at) } else { excess };
        let peak = peak * W::splat(cpu, config.peak_memory);
        let masked = excess.if_below(peak, W::splat(cpu, config.masked_share) * peak, excess);
        let threshold = W::splat(cpu, config.excitation) * noise;
        let gain = power.if_below(threshold, floor, masked.max(floor)) / power;
        // A band with no power would hand its neighbours a boundless gain.
        power.if_below(W::splat(cpu, 2.0 * LEAST_POWER), W::splat(cpu, 0.0), gain).store(row);
        noise.store_at(noises, at);
        floor.store_at(floors, at);
        peak.max(excess).store_at(peaks, at);
    }
    rule.started = true;
}
