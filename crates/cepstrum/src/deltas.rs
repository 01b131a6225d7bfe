use cepstra_core::context::{Window, WindowRule, windowed};
use cepstra_core::{Result, Sample, Sequence, check};
use serde::{Deserialize, Serialize};

/// Time derivatives, appended to each frame: `d[t] = Σₖ k·(c[t+k] − c[t−k]) / (2·Σₖ k²)`.
///
/// Each order is the delta of the one before, except by [`DeltaRule::Librosa`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DeltaConfig {
    /// The number of orders; 0 is none.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 32)))]
    pub order: usize,
    /// The regression runs over ± this many frames.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 1000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub width: usize,
    /// Other widths for the second order, the third, and so on.
    #[cfg_attr(feature = "schema", schemars(inner(range(min = 1, max = 1000))))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub later_widths: Vec<usize>,
    /// What stands in for frames beyond the clip.
    pub rule: DeltaRule,
}

/// How a clip's ends and the higher orders are treated. HTK's and Kaldi's rules differ only from the
/// second order on, at the ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DeltaRule {
    /// Each order repeats the end frames of the order before.
    Htk,
    /// Only the end frames of the input are repeated, as in `add-deltas`.
    Kaldi,
    /// Order k is the k-th derivative of a polynomial of degree k that is fitted to the input
    /// (Savitzky and Golay). At the ends, the fit is to the first or last frames.
    Librosa,
}

impl Default for DeltaConfig {
    fn default() -> Self {
        Self::new(0)
    }
}

impl DeltaConfig {
    /// `order` orders, each over ±2 frames.
    pub fn new(order: usize) -> Self {
        Self { order, width: 2, later_widths: Vec::new(), rule: DeltaRule::Htk }
    }

    /// The step for frames of `len` values.
    ///
    /// T frames give T frames of `len·(order + 1)` values: the input, then its deltas, then theirs,
    /// and so on.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`](crate::Error::Parameter) if `order` is above 32, a width is not from 1
    /// to 1000, or `len` is 0 or makes too long a frame. [`DeltaRule::Librosa`] also refuses an
    /// order above twice its width.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_cepstrum::DeltaConfig;
    ///
    /// // One value that rises by 3 in each frame.
    /// let ramp: Vec<f64> = (0..10).map(|t| 3.0 * f64::from(t)).collect();
    /// let features = DeltaConfig::new(2).build(1)?.apply(&ramp)?;
    /// assert_eq!(features.frame_count(), 10);
    ///
    /// let rounded: Vec<f64> = features[5].iter().map(|value| value.round()).collect();
    /// assert_eq!(rounded, [15.0, 3.0, 0.0]);
    ///
    /// // The first frame is repeated before the start, which halves the slope there.
    /// assert!((features[0][1] - 1.5).abs() < 1e-12);
    /// # Ok::<(), cepstra_cepstrum::Error>(())
    /// ```
    pub fn build<T: Sample>(&self, len: usize) -> Result<Sequence<T>> {
        check::count("order", self.order, 0..=32)?;
        check::count("width", self.width, 1..=1000)?;
        self.later_widths
            .iter()
            .try_for_each(|&width| check::count("later_widths", width, 1..=1000))?;
        let mut sequence = Sequence::identity(len)?;
        let mut filter = vec![1.0];
        for done in 0..self.order {
            let width = done
                .checked_sub(1)
                .and_then(|i| self.later_widths.get(i).copied())
                .unwrap_or(self.width);
            let norm = (width * (width + 1) * (2 * width + 1)) as f64 / 3.0;
            let kept = len * (done + 1);
            if self.rule == DeltaRule::Librosa {
                check::require(done < 2 * width, "order", self.order, || {
                    format!("librosa's rule fits at most order {} to ±{width} frames", 2 * width)
                })?;
                let weights = derivative_of_fit(done + 1, width).into_iter().map(T::of).collect();
                let filter = InputFilter { kept, len, weights, stays_inside: true };
                sequence = sequence.then(windowed(filter, kept, [2 * width; 2], 1)?)?;
                continue;
            }
            if self.rule == DeltaRule::Kaldi {
                filter = with_slope(&filter, width, norm);
            }
            sequence = sequence.then(if self.rule == DeltaRule::Kaldi && done > 0 {
                let weights = filter.iter().map(|&weight| T::of(weight)).collect();
                let rule = InputFilter { kept, len, weights, stays_inside: false };
                windowed(rule, kept, [filter.len() / 2; 2], 1)?
            } else {
                let weights = (1..=width).map(|k| T::of(k as f64 / norm)).collect();
                windowed(Regression { kept, len, weights }, kept, [width; 2], 1)?
            })?;
        }
        Ok(sequence)
    }
}

/// Keeps a frame's `kept` values, and appends the slope of its last `len`.
#[derive(Clone)]
struct Regression<T> {
    kept: usize,
    len: usize,
    weights: Vec<T>,
}

impl<T: Sample> WindowRule<T> for Regression<T> {
    fn output_len(&self) -> usize {
        self.kept + self.len
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        let (kept, slopes) = output.split_at_mut(self.kept);
        kept.copy_from_slice(window.nearest(0));
        slopes.fill(T::zero());
        let first = self.kept - self.len;
        for (&weight, k) in self.weights.iter().zip(1..) {
            let pairs = window.nearest(k)[first..].iter().zip(&window.nearest(-k)[first..]);
            for (slope, (&later, &earlier)) in slopes.iter_mut().zip(pairs) {
                *slope += weight * (later - earlier);
            }
        }
    }
}

/// `filter` convolved with the regression's weights k/`norm`, for k from −`width` to `width`.
fn with_slope(filter: &[f64], width: usize, norm: f64) -> Vec<f64> {
    let mut result = vec![0.0; filter.len() + 2 * width];
    for shift in 0..=2 * width {
        let slope = (shift as f64 - width as f64) / norm;
        result[shift..].iter_mut().zip(filter).for_each(|(sum, weight)| *sum += slope * weight);
    }
    result
}

/// The weights k!·pₖ(n)/‖pₖ‖² for n from −`width` to `width`, where k is `order` and the pₖ are the
/// monic orthogonal polynomials on those points: pₖ₊₁ = n·pₖ − (‖pₖ‖²/‖pₖ₋₁‖²)·pₖ₋₁.
fn derivative_of_fit(order: usize, width: usize) -> Vec<f64> {
    let squared_norm = |values: &[f64]| values.iter().map(|value| value * value).sum::<f64>();
    let points: Vec<f64> = (0..=2 * width).map(|i| i as f64 - width as f64).collect();
    let mut previous = vec![1.0; points.len()];
    let mut current = points.clone();
    for _ in 1..order {
        let ratio = squared_norm(&current) / squared_norm(&previous);
        let next =
            (0..points.len()).map(|i| points[i] * current[i] - ratio * previous[i]).collect();
        previous = std::mem::replace(&mut current, next);
    }
    let factorial: f64 = (1..=order).map(|k| k as f64).product();
    let factor = factorial / squared_norm(&current);
    current.iter().map(|value| factor * value).collect()
}

/// Keeps a frame's `kept` values, and appends a weighted sum of the first `len` of those around it.
#[derive(Clone)]
struct InputFilter<T> {
    kept: usize,
    len: usize,
    weights: Vec<T>,
    /// Whether the filter is moved inward at the clip's ends, so that no frame is repeated.
    stays_inside: bool,
}

impl<T: Sample> WindowRule<T> for InputFilter<T> {
    fn output_len(&self) -> usize {
        self.kept + self.len
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        let (kept, sums) = output.split_at_mut(self.kept);
        kept.copy_from_slice(window.nearest(0));
        sums.fill(T::zero());
        let reach = self.weights.len() as isize / 2;
        let missing = |side: isize| {
            (1..=reach).rev().take_while(|k| window.get(side * k).is_none()).count() as isize
        };
        let shift = if self.stays_inside { missing(-1) - missing(1) } else { 0 };
        for (&weight, k) in self.weights.iter().zip(shift - reach..) {
            sums.iter_mut().zip(window.nearest(k)).for_each(|(sum, &value)| *sum += weight * value);
        }
    }
}
