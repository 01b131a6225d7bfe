use cepstra_core::context::{WIDEST, Window, WindowRule, windowed};
use cepstra_core::{ClipStage, Emit, Framing, Isa, Result, Sample, Sequence, SequenceStage, check};
use serde::{Deserialize, Serialize};

/// Voice activity by the rule of Kaldi's `compute-vad`: 1 where enough frames nearby have a log
/// energy above `energy_threshold + energy_mean_scale·(the clip's mean log energy)`, and else 0.
///
/// The defaults are Kaldi's, and suit the energy of 16-bit values.
///
/// # Examples
///
/// ```
/// // The mean is 14, so the threshold is 5 + 0.5·14 = 12.
/// let log_energies = [8.0, 20.0, 22.0, 6.0];
/// let mask = cepstra_energy::VadConfig::default().build::<f32>()?.apply(&log_energies)?;
/// assert_eq!(mask.as_slice(), [0.0, 1.0, 1.0, 0.0]);
/// # Ok::<(), cepstra_energy::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct VadConfig {
    /// The constant part of the threshold.
    #[cfg_attr(feature = "schema", schemars(range(min = -1000, max = 1000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "ln of energy")))]
    pub energy_threshold: f64,
    /// The factor on the mean. Unless it is 0, the rule needs the whole clip.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    pub energy_mean_scale: f64,
    /// The number of frames on either side that count as nearby.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 100_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub frames_context: usize,
    /// The share of those frames that must be above the threshold.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub proportion_threshold: f64,
    /// Whether frames with a 0 are left out, and the mask with them.
    pub drop: bool,
    /// Whether each frame ends with the time of its middle in seconds, which shows which were kept.
    pub times: bool,
}

impl Default for VadConfig {
    fn default() -> Self {
        Self {
            energy_threshold: 5.0,
            energy_mean_scale: 0.5,
            frames_context: 0,
            proportion_threshold: 0.6,
            drop: false,
            times: false,
        }
    }
}

impl VadConfig {
    /// The step from each frame's log energy to its mask: T frames of one value give T of one.
    ///
    /// `drop` and `times` are left to [`build_selection`](Self::build_selection).
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`](crate::Error::Parameter) names a field that is out of range.
    pub fn build<T: Sample>(&self) -> Result<Sequence<T>> {
        check::number("energy_threshold", self.energy_threshold, -1e3..=1e3)?;
        check::number("energy_mean_scale", self.energy_mean_scale, 0.0..=1e3)?;
        check::count("frames_context", self.frames_context, 0..=WIDEST)?;
        check::number("proportion_threshold", self.proportion_threshold, 0.0..=1.0)?;
        let vote = windowed(Vote(self.clone()), 1, [self.frames_context; 2], 1)?;
        if self.energy_mean_scale == 0.0 {
            return Ok(vote);
        }
        Sequence::whole_clip(LessMean(self.energy_mean_scale))?.then(vote)
    }

    /// The step that carries out `drop` and `times` on frames of `len` values that end with the
    /// mask. They are every `step`-th frame of `framing`.
    pub fn build_selection<T: Sample>(
        &self,
        len: usize,
        framing: Framing,
        step: usize,
    ) -> Result<Sequence<T>> {
        let identity = Sequence::identity(len)?;
        if !self.drop && !self.times {
            return Ok(identity);
        }
        let output_len = len + usize::from(self.times) - usize::from(self.drop);
        check::require(
            output_len > 0,
            "drop",
            true,
            || "it would leave no values; join the mask to other features, or set vad.times = true",
        )?;
        let output = vec![T::zero(); output_len];
        Sequence::new(Selection { config: self.clone(), len, framing, step, seen: 0, output })
    }
}

/// Subtracts this multiple of the clip's mean.
#[derive(Clone)]
struct LessMean(f64);

impl<T: Sample> ClipStage<T> for LessMean {
    fn name(&self) -> &'static str {
        "the mean energy (vad.energy_mean_scale)"
    }

    fn values_per_frame(&self) -> usize {
        1
    }

    fn apply(&mut self, _: Isa, energies: &mut [T]) {
        let mean =
            energies.iter().map(|energy| energy.as_f64()).sum::<f64>() / energies.len() as f64;
        energies.iter_mut().for_each(|energy| *energy -= T::of(self.0 * mean));
    }
}

#[derive(Clone)]
struct Vote(VadConfig);

impl<T: Sample> WindowRule<T> for Vote {
    fn output_len(&self) -> usize {
        1
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        let (mut loud, mut all) = (0.0, 0.0);
        for frame in window.around(0, self.0.frames_context) {
            loud += f32::from(frame[0].as_f64() > self.0.energy_threshold);
            all += 1.0;
        }
        // In `f32` as in Kaldi, so that a tie such as 3 of 5 at 0.6 falls the same way.
        output[0] = T::of(f64::from(loud >= all * self.0.proportion_threshold as f32));
    }
}

#[derive(Clone)]
struct Selection<T> {
    config: VadConfig,
    len: usize,
    framing: Framing,
    step: usize,
    seen: u64,
    output: Vec<T>,
}

impl<T: Sample> SequenceStage<T> for Selection<T> {
    fn input_len(&self) -> usize {
        self.len
    }

    fn output_len(&self) -> usize {
        self.output.len()
    }

    fn push(&mut self, _: Isa, frames: &[T], emit: Emit<T>) {
        let kept = self.len - usize::from(self.config.drop);
        for frame in frames.chunks_exact(self.len) {
            let time = self.framing.time(self.seen.saturating_mul(self.step as u64));
            self.seen += 1;
            if !self.config.drop || frame[self.len - 1] > T::zero() {
                self.output[..kept].copy_from_slice(&frame[..kept]);
                self.output[kept..].fill(T::of(time));
                emit(&self.output);
            }
        }
    }

    fn reset(&mut self) {
        self.seen = 0;
    }
}
