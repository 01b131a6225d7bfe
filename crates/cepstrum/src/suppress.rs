use cepstra_core::context::{Window, WindowRule, windowed};
use cepstra_core::simd::{Aligned, Lanes};
use cepstra_core::{Result, Sample, Sequence, check, kernel, limits};
use serde::{Deserialize, Serialize};

use crate::gains::{AcrossBands, LEAST_POWER, MOST_POWER, mean_around, padded};
use crate::minimum::{NONE, SlidingMinimum};

const LEAST_TEXTURE: f64 = 0.1;

/// Pushes noise down to a floor that lies a fixed way below the speech, where clean recordings
/// have that floor too. No output depends on the recording's level.
///
/// With P a band's power, and mean(r) its mean over ±r frames:
///
/// ```text
/// N = the least mean(noise_reach) in the window              the noise
/// L = the largest (mean of √P over the bands)² in the window  the level
/// G = max(1 − band_factor·N/mean(band_reach), least_gain),   averaged over ±neighbours bands
/// H = max(1 − frame_factor·N/mean(frame_reach), least_gain), averaged over all bands
/// T = max(P/mean(band_reach), 0.1)                           the texture
/// output = P·G·H/L + floor·T
/// ```
///
/// The window runs from `before` frames back to `after` frames ahead. A mean that includes digital
/// silence says nothing of the noise, and is passed over; N is 0 if all are.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct SuppressConfig {
    /// The number of earlier frames in the window.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 10_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub before: usize,
    /// The number of later frames in the window. A stream waits for these and `noise_reach` more.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 10_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub after: usize,
    /// The number of frames on either side in the means whose least is the noise.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub noise_reach: usize,
    /// The number of frames on either side in the mean for each band's gain.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub band_reach: usize,
    /// How many times the noise each band's gain takes out. 0 turns it off.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    pub band_factor: f64,
    /// The number of bands on either side over which each band's gain is averaged.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1024)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "bands")))]
    pub neighbours: usize,
    /// The number of frames on either side in the mean for the whole frame's gain.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub frame_reach: usize,
    /// How many times the noise the whole frame's gain takes out. 0 turns it off.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    pub frame_factor: f64,
    /// The smallest value of either gain.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub least_gain: f64,
    /// The power that is added to each band, as a share of the level.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    pub floor: f64,
    /// Whether the floor is multiplied by the texture T, and so varies as the band does. If not,
    /// T is 1 and all pauses give the same
    /// frame, on which a Gaussian's variance collapses.
    pub texture: bool,
}

impl Default for SuppressConfig {
    fn default() -> Self {
        Self {
            before: 300,
            after: 100,
            noise_reach: 10,
            band_reach: 2,
            band_factor: 1.4,
            neighbours: 2,
            frame_reach: 7,
            frame_factor: 3.6,
            least_gain: 0.03,
            floor: 0.003,
            texture: true,
        }
    }
}

impl SuppressConfig {
    /// The step for frames of `len` bands.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Sequence<T>> {
        self.check(len)?;
        let extremes = padded(len + 1);
        let span = self.before + self.after + 1;
        check::require(
            span * extremes.len() <= limits::MATRIX_WEIGHTS,
            "before",
            self.before,
            || format!("a window of {span} frames of {len} bands is too large"),
        )?;
        let rule = Suppress {
            config: self.clone(),
            len,
            minimum: SlidingMinimum::new(span, extremes.len()),
            extremes,
            powers: padded(len),
            means: padded(len),
            gains: padded(len),
            across_bands: AcrossBands::new(len, self.neighbours),
            started: false,
        };
        let reach = self.band_reach.max(self.frame_reach).max(self.noise_reach);
        windowed(rule, len, [reach, reach.max(self.after + self.noise_reach)], 1)
    }

    fn check(&self, len: usize) -> Result<()> {
        check::values_per_frame("number of bands", len)?;
        check::count("before", self.before, 0..=10_000)?;
        check::count("after", self.after, 0..=10_000)?;
        check::count("noise_reach", self.noise_reach, 0..=1000)?;
        check::count("band_reach", self.band_reach, 0..=1000)?;
        check::count("frame_reach", self.frame_reach, 0..=1000)?;
        check::count("neighbours", self.neighbours, 0..=1024)?;
        check::number("band_factor", self.band_factor, 0.0..=1e3)?;
        check::number("frame_factor", self.frame_factor, 0.0..=1e3)?;
        check::number("least_gain", self.least_gain, 0.0..=1.0)?;
        check::number("floor", self.floor, 0.0..=1e3)
    }
}

#[derive(Clone)]
struct Suppress {
    config: SuppressConfig,
    len: usize,
    minimum: SlidingMinimum,
    /// Each band's noise, and then minus the level, so that one minimum finds both.
    extremes: Aligned<f64>,
    powers: Aligned<f64>,
    means: Aligned<f64>,
    gains: Aligned<f64>,
    across_bands: AcrossBands,
    started: bool,
}

impl<T: Sample> WindowRule<T> for Suppress {
    fn output_len(&self) -> usize {
        self.len
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        suppress(window.isa(), self, window, output);
    }

    fn reset(&mut self) {
        self.minimum.reset();
        self.started = false;
    }
}

kernel!(fn suppress = suppress_lanes(rule: &mut Suppress, window: &Window<T>, output: &mut [T]));

#[inline(always)]
fn suppress_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    rule: &mut Suppress,
    window: &Window<T>,
    output: &mut [T],
) {
    let config = rule.config.clone();
    let first_new = if rule.started { config.after } else { 0 };
    for offset in first_new..config.after + 1 {
        rule.take_in::<T, V::Wide>(cpu, window, offset);
    }
    rule.started = true;
    let level = LEAST_POWER.max(-rule.extremes[rule.len]);

    rule.find_gains::<T, V::Wide>(cpu, window, config.frame_reach, config.frame_factor);
    let frame_gain = rule.gains[..rule.len].iter().sum::<f64>() / rule.len as f64;
    rule.find_gains::<T, V::Wide>(cpu, window, config.band_reach, config.band_factor);
    rule.across_bands.smooth::<V::Wide>(cpu, &mut rule.gains);

    rule.read(window.nearest(0));
    rule.weigh::<V::Wide>(cpu, frame_gain / level);
    output.iter_mut().zip(&*rule.powers).for_each(|(y, &power)| *y = T::of(power));
}

impl Suppress {
    #[inline(always)]
    fn read<T: Sample>(&mut self, frame: &[T]) {
        self.powers.iter_mut().zip(frame).for_each(|(power, x)| *power = x.as_f64().max(0.0));
        self.powers[self.len..].fill(0.0);
    }

    /// Moves the window's end to the frame `offset` ahead, which may lie beyond the clip.
    #[inline(always)]
    fn take_in<T: Sample, W: Lanes<f64>>(
        &mut self,
        cpu: W::Cpu,
        window: &Window<T>,
        offset: usize,
    ) {
        let reach = self.config.noise_reach;
        self.extremes.fill(NONE);
        if let Some(frame) = window.get(offset as isize) {
            if !window.around(offset, reach).any(|frame| frame.iter().all(T::is_zero)) {
                mean_around::<T, W>(cpu, window, offset, reach, &mut self.extremes);
            }
            self.read(frame);
            for row in W::rows_mut(&mut self.powers) {
                W::load(cpu, row).sqrt().store(row);
            }
            let magnitude = self.powers[..self.len].iter().sum::<f64>() / self.len as f64;
            self.extremes[self.len] = -magnitude * magnitude;
        }
        self.minimum.advance::<W>(cpu, &mut self.extremes);
    }

    #[inline(always)]
    fn find_gains<T: Sample, W: Lanes<f64>>(
        &mut self,
        cpu: W::Cpu,
        window: &Window<T>,
        reach: usize,
        factor: f64,
    ) {
        mean_around::<T, W>(cpu, window, 0, reach, &mut self.means);
        let least = W::splat(cpu, self.config.least_gain);
        let inputs = W::rows(&self.means).iter().zip(W::rows(&self.extremes));
        for (row, (mean, noise)) in W::rows_mut(&mut self.gains).iter_mut().zip(inputs) {
            let noise = W::load(cpu, noise);
            let noise = noise.if_below(W::splat(cpu, NONE), noise, W::splat(cpu, 0.0));
            let share = W::splat(cpu, factor) * noise / W::load(cpu, mean);
            (W::splat(cpu, 1.0) - share).max(least).store(row);
        }
    }

    /// Puts the gains, `scale` and the floor on the powers.
    #[inline(always)]
    fn weigh<W: Lanes<f64>>(&mut self, cpu: W::Cpu, scale: f64) {
        let inputs = W::rows(&self.means).iter().zip(W::rows(&self.gains));
        for (row, (mean, gain)) in W::rows_mut(&mut self.powers).iter_mut().zip(inputs) {
            let power = W::load(cpu, row);
            let mut floor = W::splat(cpu, self.config.floor);
            if self.config.texture {
                // The mean has the same least value, so digital silence gives 1.
                let texture = power.max(W::splat(cpu, LEAST_POWER)) / W::load(cpu, mean);
                floor = floor * texture.max(W::splat(cpu, LEAST_TEXTURE));
            }
            let kept = power * W::load(cpu, gain) * W::splat(cpu, scale);
            (kept + floor).min(W::splat(cpu, MOST_POWER)).store(row);
        }
    }
}
