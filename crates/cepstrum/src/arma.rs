use cepstra_core::context::{Window, WindowRule, windowed};
use cepstra_core::{Result, Sample, Sequence, check, limits};
use serde::{Deserialize, Serialize};

use crate::spared;

/// Chen and Bilmes's (2007) low-pass filter along time on each value:
/// `y[t] = (y[t−M] + … + y[t−1] + x[t] + … + x[t+M]) / (2M + 1)`.
///
/// The first and the last M frames stay as they are.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ArmaConfig {
    /// M, which is also the number of frames that a stream must wait for. 0 is no smoothing.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "frames")))]
    pub order: usize,
    /// The number of values at the end of a frame that are left alone.
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = "0 to the number of values in a frame"))
    )]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "values")))]
    pub skip_last: usize,
    /// Whether the values of joined analyses are left alone too. Giving `skip_last` turns it off,
    /// unless it is given with that.
    pub skip_joined: bool,
}

impl ArmaConfig {
    /// Smoothing of this order.
    pub fn new(order: usize) -> Self {
        Self { order, ..Self::default() }
    }

    /// The step for frames of `len` values.
    pub fn build<T: Sample>(&self, len: usize) -> Result<Sequence<T>> {
        self.build_beside(&spared::unjoined(len)?)
    }

    /// The same for frames in which each value is `joined`, or is the first analysis's.
    pub fn build_beside<T: Sample>(&self, joined: &[bool]) -> Result<Sequence<T>> {
        let len = joined.len();
        check::values_per_frame("values per frame", len)?;
        check::count("order", self.order, 0..=(limits::MATRIX_WEIGHTS / len).min(1000))?;
        let changed = spared::changed(joined, self.skip_joined, self.skip_last)?;
        if self.order == 0 {
            return Sequence::identity(len);
        }
        let past = vec![T::zero(); self.order * len];
        let spared = (0..len).filter(|&i| !changed[i]).collect();
        let rule = Arma { order: self.order, len, spared, past, done: 0 };
        windowed(rule, len, [0, self.order], 1)
    }
}

#[derive(Clone)]
struct Arma<T> {
    order: usize,
    len: usize,
    spared: Vec<usize>,
    /// A ring of the last M outputs.
    past: Vec<T>,
    done: usize,
}

impl<T: Sample> WindowRule<T> for Arma<T> {
    fn output_len(&self) -> usize {
        self.len
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        let order = self.order as isize;
        output.copy_from_slice(window.nearest(0));
        if self.done >= self.order && window.get(order).is_some() {
            let later = (1..=order).map(|offset| window.nearest(offset));
            for frame in self.past.chunks_exact(self.len).chain(later) {
                output.iter_mut().zip(frame).for_each(|(sum, &x)| *sum += x);
            }
            let count = T::of((2 * order + 1) as f64);
            for y in &mut *output {
                // In digital silence y would decay into the denormals.
                *y = if y.abs() < T::of(1e-30) { T::zero() } else { *y / count };
            }
            self.spared.iter().for_each(|&i| output[i] = window.nearest(0)[i]);
        }
        self.past[self.done % self.order * self.len..][..self.len].copy_from_slice(output);
        self.done += 1;
    }

    fn reset(&mut self) {
        self.done = 0;
    }
}
