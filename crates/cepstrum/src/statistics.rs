use cepstra_core::simd::Lanes;
use cepstra_core::{Error, Features, Isa, Result, Sample, check, kernel};
use serde::{Deserialize, Serialize};

/// The mean and variance of each coefficient, gathered over clips: a speaker's, or a cluster's.
///
/// ```
/// use cepstra_cepstrum::{Features, Moments, NormaliseConfig, Statistics};
///
/// let mut speaker = Statistics::default();
/// speaker.add(&Features::new(vec![1.0_f32, 3.0], 1)?)?;
/// speaker.add(&Features::new(vec![5.0_f32], 1)?)?;
/// let mut normalise = NormaliseConfig::new(Moments::Mean).with_statistics(speaker).build(1)?;
/// assert_eq!(normalise.apply(&[4.0_f32])?.as_slice(), [1.0]);
/// # Ok::<(), cepstra_cepstrum::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(deny_unknown_fields)]
pub struct Statistics {
    frames: u64,
    mean: Vec<f64>,
    variance: Vec<f64>,
}

impl Statistics {
    /// Statistics that were gathered elsewhere, over `frames` frames.
    pub fn new(frames: u64, mean: Vec<f64>, variance: Vec<f64>) -> Result<Self> {
        let statistics = Self { frames, mean, variance };
        statistics.check(statistics.mean.len())?;
        Ok(statistics)
    }

    /// The number of frames so far.
    pub fn frame_count(&self) -> u64 {
        self.frames
    }

    /// Each coefficient's mean.
    pub fn mean(&self) -> &[f64] {
        &self.mean
    }

    /// Each coefficient's mean squared deviation.
    pub fn variance(&self) -> &[f64] {
        &self.variance
    }

    /// Takes in the frames of a clip.
    pub fn add<T: Sample>(&mut self, features: &Features<T>) -> Result<()> {
        check::finite(features.as_slice())?;
        let mut clip = Self::zeros(features.values_per_frame());
        clip.measure(Isa::best(), features.as_slice());
        self.merge(&clip)
    }

    /// Takes in statistics of other frames.
    pub fn merge(&mut self, other: &Self) -> Result<()> {
        if other.frames == 0 {
            return Ok(());
        }
        if self.frames == 0 {
            *self = Self::zeros(other.mean.len());
        }
        self.check_len(self.mean.len())?;
        other.check(self.mean.len())?;
        self.frames = self.frames.saturating_add(other.frames);
        let share = other.frames as f64 / self.frames as f64;
        for i in 0..self.mean.len() {
            let gap = other.mean[i] - self.mean[i];
            self.mean[i] += share * gap;
            self.variance[i] =
                (1.0 - share) * (self.variance[i] + share * gap * gap) + share * other.variance[i];
        }
        Ok(())
    }

    pub(crate) fn zeros(len: usize) -> Self {
        Self { frames: 0, mean: vec![0.0; len], variance: vec![0.0; len] }
    }

    /// Becomes the statistics of `frames`. Sums are taken about the first frame, so a constant
    /// coefficient has exactly no variance.
    pub(crate) fn measure<T: Sample>(&mut self, isa: Isa, frames: &[T]) {
        let len = self.mean.len();
        self.frames = (frames.len() / len) as u64;
        self.mean.fill(0.0);
        self.variance.fill(0.0);
        let Some(first) = frames.get(..len) else { return };
        add_offsets(isa, frames, &mut self.mean, &mut self.variance);
        for i in 0..len {
            let offset = self.mean[i] / self.frames as f64;
            self.variance[i] = (self.variance[i] / self.frames as f64 - offset * offset).max(0.0);
            self.mean[i] = first[i].as_f64() + offset;
        }
    }

    /// Requires sound statistics of `len` coefficients.
    pub(crate) fn check(&self, len: usize) -> Result<()> {
        check::require(
            self.frames > 0,
            "statistics",
            "no frames",
            || "they must be gathered over at least one frame",
        )?;
        check::count("statistics.frames", self.frames, 1..=i64::MAX as u64)?;
        self.check_len(len)?;
        self.mean.iter().try_for_each(|&mean| check::number("statistics", mean, -1e30..=1e30))?;
        self.variance
            .iter()
            .try_for_each(|&variance| check::number("statistics", variance, 0.0..=1e60))
    }

    fn check_len(&self, len: usize) -> Result<()> {
        match [&self.mean, &self.variance].into_iter().find(|values| values.len() != len) {
            Some(values) => Err(Error::length("each row of the statistics", values.len(), len)),
            None => Ok(()),
        }
    }
}

kernel!(fn add_offsets = add_offsets_lanes(frames: &[T], sums: &mut [f64], squares: &mut [f64]));

/// Adds each frame's offsets from the first frame, and their squares. Nothing is fused, so a
/// coefficient has the same bits in a vector or in the remainder.
#[inline(always)]
fn add_offsets_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    frames: &[T],
    sums: &mut [f64],
    squares: &mut [f64],
) {
    let len = sums.len();
    let first = &frames[..len];
    for frame in frames.chunks_exact(len) {
        let values = V::rows(frame).iter().zip(V::rows(first));
        let totals = V::Wide::rows_mut(sums).iter_mut().zip(V::Wide::rows_mut(squares));
        for ((x, origin), (sum, square)) in values.zip(totals) {
            let offset = V::load(cpu, x).widen() - V::load(cpu, origin).widen();
            (V::Wide::load(cpu, sum) + offset).store(sum);
            (V::Wide::load(cpu, square) + offset * offset).store(square);
        }
        for i in len / V::WIDTH * V::WIDTH..len {
            let offset = frame[i].as_f64() - first[i].as_f64();
            sums[i] += offset;
            squares[i] += offset * offset;
        }
    }
}
