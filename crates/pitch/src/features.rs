use cepstra_core::context::{WIDEST, Window, WindowRule, windowed};
use cepstra_core::{Result, Sample, Sequence, Transform, check};
use serde::{Deserialize, Serialize};

/// The three values that recognisers append to cepstra (Ghahremani et al., 2014), from frames of
/// F0 and its strength c. They are not Kaldi's numbers, as the tracker is another.
///
/// 1. Voicing: `2·(1 − (1.0001 − c)^0.15)`, which rises from 0 to 1.5.
/// 2. ln F0 less its mean over the voiced frames of a window, weighted by c. An unvoiced frame keeps
///    the value before it, or moves in a straight line to the next voiced one if that is near.
/// 3. The delta of that, over ±2 frames.
///
/// # Examples
///
/// ```
/// use cepstra_pitch::PitchFeaturesConfig;
///
/// let track = [100.0, 0.9, 0.0, 0.1, 400.0, 0.9];
/// let features = PitchFeaturesConfig::default().build::<f64>()?.apply(&track)?;
///
/// // The mean pitch is 200 Hz, and the unvoiced frame is bridged.
/// let in_octaves = |frame: &[f64]| (frame[1] / 2_f64.ln()).round();
/// let octaves: Vec<f64> = features.frames().map(in_octaves).collect();
/// assert_eq!(octaves, [-1.0, 0.0, 1.0]);
/// # Ok::<(), cepstra_pitch::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PitchFeaturesConfig {
    /// The number of earlier frames in the window of the mean.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 100_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub before: usize,
    /// The number of later frames in that window, which a stream must wait for.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 100_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub after: usize,
    /// How many frames ahead an unvoiced frame looks for a voiced one. A stream waits for these too.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 100_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub bridge: usize,
}

impl Default for PitchFeaturesConfig {
    fn default() -> Self {
        Self { before: 75, after: 75, bridge: 20 }
    }
}

// The steps share one layout. Until the last, the third value is the frame's weight in the mean.
const LEN: usize = 3;
const LOG_PITCH: usize = 1;
const WEIGHT: usize = 2;

impl PitchFeaturesConfig {
    /// The step from frames of F0 and its strength to the three values: T frames of two give T of
    /// three.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`](crate::Error::Parameter) if `before`, `after` or `bridge` is above
    /// 100,000.
    pub fn build<T: Sample>(&self) -> Result<Sequence<T>> {
        check::count("before", self.before, 0..=WIDEST)?;
        check::count("after", self.after, 0..=WIDEST)?;
        check::count("bridge", self.bridge, 0..=WIDEST)?;
        let mean = LessMean { before: self.before as isize, after: self.after as isize };
        let bridge = Bridge { reach: self.bridge as isize, latest: 0.0 };
        Sequence::new(Transform::from_fn(2, LEN, start)?)?
            .then(windowed(mean, LEN, [self.before, self.after], 1)?)?
            .then(windowed(bridge, LEN, [0, self.bridge], 1)?)?
            .then(windowed(Delta, LEN, [2, 2], 1)?)
    }
}

fn start<T: Sample>(track: &[T], output: &mut [T]) {
    let hz = track[0].as_f64();
    let strength = track[1].as_f64().clamp(0.0, 1.0);
    let voicing = 2.0 * (1.0 - (1.0001 - strength).powf(0.15));
    let (log_pitch, weight) = if hz > 0.0 { (hz.ln(), strength.max(1e-3)) } else { (0.0, 0.0) };
    output.copy_from_slice(&[voicing, log_pitch, weight].map(T::of));
}

#[derive(Clone)]
struct LessMean {
    before: isize,
    after: isize,
}

impl<T: Sample> WindowRule<T> for LessMean {
    fn output_len(&self) -> usize {
        LEN
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        output.copy_from_slice(window.nearest(0));
        if output[WEIGHT].is_zero() {
            return;
        }
        let (mut sum, mut weights) = (0.0, 0.0);
        for frame in (-self.before..=self.after).filter_map(|offset| window.get(offset)) {
            sum += frame[WEIGHT].as_f64() * frame[LOG_PITCH].as_f64();
            weights += frame[WEIGHT].as_f64();
        }
        output[LOG_PITCH] = T::of(output[LOG_PITCH].as_f64() - sum / weights);
    }
}

#[derive(Clone)]
struct Bridge {
    reach: isize,
    latest: f64,
}

impl<T: Sample> WindowRule<T> for Bridge {
    fn output_len(&self) -> usize {
        LEN
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        let coming = (0..=self.reach).map_while(|offset| window.get(offset));
        if let Some((frame, steps)) = coming.zip(1..).find(|(frame, _)| !frame[WEIGHT].is_zero()) {
            self.latest += (frame[LOG_PITCH].as_f64() - self.latest) / f64::from(steps);
        }
        output.copy_from_slice(window.nearest(0));
        output[LOG_PITCH] = T::of(self.latest);
    }

    fn reset(&mut self) {
        self.latest = 0.0;
    }
}

#[derive(Clone)]
struct Delta;

impl<T: Sample> WindowRule<T> for Delta {
    fn output_len(&self) -> usize {
        LEN
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        let rise = |k: isize| window.nearest(k)[LOG_PITCH] - window.nearest(-k)[LOG_PITCH];
        output.copy_from_slice(window.nearest(0));
        output[WEIGHT] = (rise(1) + T::of(2.0) * rise(2)) / T::of(10.0);
    }
}
