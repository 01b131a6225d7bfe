use cepstra_core::context::{WIDEST, Window, WindowRule, windowed};
use cepstra_core::{ClipStage, Isa, Result, Sample, Sequence, check};
use serde::{Deserialize, Serialize};

use crate::affine::Affine;
use crate::{Statistics, spared};

/// Mean, or mean-and-variance, normalisation of each coefficient:
/// `(x − mean) / (√max(variance + variance_add, variance_floor) + deviation_add)`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct NormaliseConfig {
    /// What is normalised.
    pub moments: Moments,
    /// The frames that the mean and variance come from.
    pub scope: Scope,
    /// The number of earlier frames in a sliding window.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 100_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub before: usize,
    /// The number of later frames in a sliding window, which a stream must wait for.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 100_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub after: usize,
    /// Whether the variance of n frames is divided by n − 1 and not by n.
    pub unbiased: bool,
    /// The least variance.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
    pub variance_floor: f64,
    /// A constant added to the variance.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1e30)))]
    pub variance_add: f64,
    /// A constant added to the standard deviation.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1e30)))]
    pub deviation_add: f64,
    /// The number of values at the end of a frame that are left alone, as HTK leaves the energy.
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = "0 to the number of values in a frame"))
    )]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "values")))]
    pub skip_last: usize,
    /// Whether the values of joined analyses are left alone too. Giving `moments` or `skip_last`
    /// turns it off, unless it is given with them.
    pub skip_joined: bool,
    /// Whether a whole front-end appends its deltas first, so that they are normalised too.
    pub after_deltas: bool,
    /// The count of frames, the means and the variances, if the scope is [`Scope::Statistics`].
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = "a mean and a variance for each value in a frame"))
    )]
    pub statistics: Statistics,
}

/// What a normalisation takes out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Moments {
    /// Nothing.
    None,
    /// The mean.
    Mean,
    /// The mean and the variance.
    MeanVar,
}

/// Where a normalisation's mean and variance come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Scope {
    /// The whole clip, so it cannot stream.
    Utterance,
    /// A window around each frame, cut short at the clip's ends.
    Sliding,
    /// Statistics gathered beforehand.
    Statistics,
}

impl Default for NormaliseConfig {
    fn default() -> Self {
        Self::new(Moments::None)
    }
}

impl NormaliseConfig {
    /// Normalisation of `moments` over each clip.
    pub fn new(moments: Moments) -> Self {
        Self {
            moments,
            scope: Scope::Utterance,
            before: 300,
            after: 0,
            unbiased: false,
            variance_floor: 1e-10,
            variance_add: 0.0,
            deviation_add: 0.0,
            skip_last: 0,
            skip_joined: false,
            after_deltas: false,
            statistics: Statistics::default(),
        }
    }

    /// The same, from statistics gathered beforehand.
    #[must_use]
    pub fn with_statistics(self, statistics: Statistics) -> Self {
        Self { scope: Scope::Statistics, statistics, ..self }
    }

    /// The step for frames of `len` values.
    ///
    /// T frames give T frames of the same length. Each column has its own mean and variance.
    ///
    /// # Errors
    ///
    /// - [`Error::Parameter`](crate::Error::Parameter) if `len` or a field is out of range, or the
    ///   scope is [`Scope::Statistics`] and they were gathered over no frames.
    /// - [`Error::Length`](crate::Error::Length) if those statistics are not of `len` values.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_cepstrum::{Moments, NormaliseConfig};
    ///
    /// // Two frames. The columns have means of 2 and 20, and deviations of 1 and 10.
    /// let frames = [1.0_f32, 10.0, 3.0, 30.0];
    ///
    /// let centred = NormaliseConfig::new(Moments::Mean).build(2)?.apply(&frames)?;
    /// assert_eq!(centred.as_slice(), [-1.0, -10.0, 1.0, 10.0]);
    ///
    /// let scaled = NormaliseConfig::new(Moments::MeanVar).build(2)?.apply(&frames)?;
    /// assert!(scaled[1].iter().all(|value| (value - 1.0).abs() < 1e-6));
    /// # Ok::<(), cepstra_cepstrum::Error>(())
    /// ```
    pub fn build<T: Sample>(&self, len: usize) -> Result<Sequence<T>> {
        self.build_beside(&spared::unjoined(len)?)
    }

    /// The same for frames in which each value is `joined`, or is the first analysis's.
    pub fn build_beside<T: Sample>(&self, joined: &[bool]) -> Result<Sequence<T>> {
        let len = joined.len();
        check::values_per_frame("values per frame", len)?;
        check::count("before", self.before, 0..=WIDEST)?;
        check::count("after", self.after, 0..=WIDEST)?;
        let changed = spared::changed(joined, self.skip_joined, self.skip_last)?;
        check::floor("variance_floor", self.variance_floor)?;
        check::number("variance_add", self.variance_add, 0.0..=1e30)?;
        check::number("deviation_add", self.deviation_add, 0.0..=1e30)?;
        match self.scope {
            _ if self.moments == Moments::None => Sequence::identity(len),
            Scope::Utterance => Sequence::whole_clip(Utterance {
                config: self.clone(),
                statistics: Statistics::zeros(len),
                map: Affine::identity(len),
                changed,
            }),
            // One more frame behind: the one that leaves the sums.
            Scope::Sliding => {
                windowed(Sliding::new(self, changed), len, [self.before + 1, self.after], 1)
            }
            Scope::Statistics => {
                self.statistics.check(len)?;
                let mut map = Affine::identity(len);
                self.fit(&self.statistics, &changed, &mut map);
                Sequence::new(map)
            }
        }
    }

    /// The factor on x − mean, for the mean squared deviation of `frames` frames.
    fn scale(&self, variance: f64, frames: f64) -> f64 {
        if self.moments != Moments::MeanVar {
            return 1.0;
        }
        let variance = if self.unbiased && frames > 1.0 {
            variance * frames / (frames - 1.0)
        } else {
            variance
        };
        1.0 / ((variance + self.variance_add).max(self.variance_floor).sqrt() + self.deviation_add)
    }

    fn fit<T: Sample>(&self, statistics: &Statistics, changed: &[bool], map: &mut Affine<T>) {
        for i in (0..changed.len()).filter(|&i| changed[i]) {
            map.shift[i] = T::of(-statistics.mean()[i]);
            map.scale[i] =
                T::of(self.scale(statistics.variance()[i], statistics.frame_count() as f64));
        }
    }
}

#[derive(Clone)]
struct Utterance<T> {
    config: NormaliseConfig,
    statistics: Statistics,
    map: Affine<T>,
    changed: Vec<bool>,
}

impl<T: Sample> ClipStage<T> for Utterance<T> {
    fn name(&self) -> &'static str {
        "normalisation over the utterance (normalise.scope)"
    }

    fn values_per_frame(&self) -> usize {
        self.map.shift.len()
    }

    fn apply(&mut self, isa: Isa, frames: &mut [T]) {
        self.statistics.measure(isa, frames);
        self.config.fit(&self.statistics, &self.changed, &mut self.map);
        self.map.apply(isa, frames);
    }
}

/// Normalisation by running sums over a window of frames.
#[derive(Clone)]
struct Sliding {
    config: NormaliseConfig,
    columns: Vec<Sums>,
    changed: Vec<bool>,
    frames: f64,
}

/// Sums about `origin`, the clip's first value, which keeps them small.
#[derive(Clone, Default)]
struct Sums {
    origin: f64,
    values: f64,
    squares: f64,
}

impl Sliding {
    fn new(config: &NormaliseConfig, changed: Vec<bool>) -> Self {
        let columns = vec![Sums::default(); changed.len()];
        Self { config: config.clone(), columns, changed, frames: 0.0 }
    }

    fn count<T: Sample>(&mut self, frame: Option<&[T]>, sign: f64) {
        let Some(frame) = frame else { return };
        self.frames += sign;
        for (sums, x) in self.columns.iter_mut().zip(frame) {
            let offset = x.as_f64() - sums.origin;
            sums.values += sign * offset;
            sums.squares += sign * offset * offset;
        }
    }
}

impl<T: Sample> WindowRule<T> for Sliding {
    fn output_len(&self) -> usize {
        self.columns.len()
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        let (before, after) = (self.config.before as isize, self.config.after as isize);
        output.copy_from_slice(window.nearest(0));
        if self.frames == 0.0 {
            for (sums, x) in self.columns.iter_mut().zip(&*output) {
                *sums = Sums { origin: x.as_f64(), ..Sums::default() };
            }
            (0..after).for_each(|offset| self.count(window.get(offset), 1.0));
        }
        self.count(window.get(after), 1.0);
        self.count(window.get(-before - 1), -1.0);
        let values = output.iter_mut().zip(&self.columns).zip(&self.changed);
        for ((x, sums), _) in values.filter(|(_, is_changed)| **is_changed) {
            let mean = sums.values / self.frames;
            let scale = self.config.scale(sums.squares / self.frames - mean * mean, self.frames);
            *x = T::of((x.as_f64() - sums.origin - mean) * scale);
        }
    }

    fn reset(&mut self) {
        self.frames = 0.0;
    }
}
