//! The resampler's low-pass filter.
//!
//! It has L taps at the old rate: `h[n] = w[n]²·sinc(cutoff·n)` for |n| < L/2, scaled to sum to 1,
//! where w is the four-term Blackman-Harris window. This is the filter of `rubato`'s FFT resampler.

use std::f64::consts::{PI, TAU};

use crate::Isa;
use crate::fft::RealDft;

/// A length of time that is a whole number of samples at both rates.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub old: usize,
    pub new: usize,
}

impl Span {
    /// The shortest one.
    pub fn period(from: u32, to: u32) -> Self {
        let (mut divisor, mut rest) = (from, to);
        while rest > 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        Self { old: (from / divisor) as usize, new: (to / divisor) as usize }
    }

    pub fn times(self, count: usize) -> Self {
        Self { old: self.old * count, new: self.new * count }
    }

    /// Its samples at the lower of the two rates.
    pub fn lower(self) -> usize {
        self.old.min(self.new)
    }
}

/// The filter's length in periods. It is even, so that the filter's middle lies on a sample.
pub(super) fn periods(period: Span) -> usize {
    /// The least length at the lower rate, which keeps 98% of the band.
    const LEAST_TAPS: usize = 1024;
    LEAST_TAPS.div_ceil(period.lower()).next_multiple_of(2)
}

/// The gain of a filter of length `taps` at each bin of a block, up to the lower Nyquist frequency.
/// It includes the factor of the inverse DFT, and is real because the filter is symmetric.
pub(super) fn response(taps: Span, block: Span) -> Vec<f64> {
    let cutoff = f64::from(cutoff(taps));
    let mut filter = vec![0.0; block.old];
    filter[0] = 1.0;
    for n in 1..taps.old / 2 {
        let cos = (TAU * n as f64 / taps.old as f64).cos();
        let window = 0.35875
            + 0.48829 * cos
            + 0.14128 * (2.0 * cos * cos - 1.0)
            + 0.01168 * (4.0 * cos * cos - 3.0) * cos;
        let angle = PI * cutoff * n as f64;
        filter[n] = window * window * angle.sin() / angle;
        filter[block.old - n] = filter[n];
    }
    let mut bins = vec![[0.0; 2]; block.lower() / 2 + 1];
    RealDft::new(Isa::best(), block.old).forward(&filter, &mut bins);
    let scale = 1.0 / (bins[0][0] * block.old as f64);
    bins.iter().map(|[re, _]| re * scale).collect()
}

/// The cutoff that ends the transition band at the lower Nyquist frequency, as a share of the old
/// one. The fit is `rubato`'s, and is in `f32` as there, since its last bit shows in the output.
fn cutoff(taps: Span) -> f32 {
    let n = taps.lower() as f32;
    let share = 1.0 / (13.745_203 / n + 121.735_33 / (n * n) + 5_964.163 / (n * n * n) + 1.0);
    if taps.old > taps.new { share * taps.new as f32 / taps.old as f32 } else { share }
}
