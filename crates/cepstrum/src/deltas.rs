use cepstra_core::context::{Window, WindowRule, windowed};
use cepstra_core::{Result, Sample, Sequence, check};
use serde::{Deserialize, Serialize};

/// Time derivatives, appended to each frame: `d[t] = Σₖ k·(c[t+k] − c[t−k]) / (2·Σₖ k²)`.
///
/// The end frames are repeated, and each order is the delta of the one before.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DeltaConfig {
    /// The number of orders; 0 is none.
    pub order: usize,
    /// The regression runs over ± this many frames.
    pub width: usize,
    /// Other widths for the second order, the third, and so on.
    pub later_widths: Vec<usize>,
}

impl Default for DeltaConfig {
    fn default() -> Self {
        Self::new(0)
    }
}

impl DeltaConfig {
    /// `order` orders, each over ±2 frames.
    pub fn new(order: usize) -> Self {
        Self { order, width: 2, later_widths: Vec::new() }
    }

    /// The step for frames of `len` values.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Sequence<T>> {
        check::count("order", self.order, 0..=32)?;
        check::count("width", self.width, 1..=1000)?;
        self.later_widths
            .iter()
            .try_for_each(|&width| check::count("later_widths", width, 1..=1000))?;
        let mut sequence = Sequence::identity(len)?;
        for done in 0..self.order {
            let width = done
                .checked_sub(1)
                .and_then(|i| self.later_widths.get(i).copied())
                .unwrap_or(self.width);
            let norm = (width * (width + 1) * (2 * width + 1)) as f64 / 3.0;
            let weights = (1..=width).map(|k| T::of(k as f64 / norm)).collect();
            let rule = Regression { kept: len * (done + 1), len, weights };
            sequence = sequence.then(windowed(rule, len * (done + 1), [width; 2], 1)?)?;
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
