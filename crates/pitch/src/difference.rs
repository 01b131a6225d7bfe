//! YIN's cumulative mean normalised difference, as librosa 0.11 computes it:
//!
//! ```text
//! d(τ) = 2·(r(0) − r(τ)) − Σ_{n<τ} x[n]²,    d′(τ) = d(τ) / mean(d(1)…d(τ))
//! ```
//!
//! r is the autocorrelation of the whole frame. At τ = 1 librosa leaves the sum out, and so do we.

use cepstra_core::simd::{Aligned, Lanes, MAX_LANES};
use cepstra_core::{
    Block, FftOutput, Framing, Result, Sample, Shape, Stage, Transform, check, fft, kernel,
};

use crate::lags::{fast_size, from_power};
use crate::range::check_range;

/// The whole periods, in samples, that cover a range of pitch.
#[derive(Clone, Copy)]
pub struct Periods {
    rate: f64,
    shortest: usize,
    longest: usize,
    frame_length: usize,
}

impl Periods {
    pub fn new(low_hz: f64, high_hz: f64, framing: &Framing) -> Result<Self> {
        check_range(low_hz, high_hz, framing, 1.0)?;
        let rate = f64::from(framing.sample_rate());
        let frame_length = framing.length();
        let shortest = (rate / high_hz).floor() as usize;
        let longest = ((rate / low_hz).ceil() as usize).min(frame_length - 1);
        check::require(shortest < longest, "low_hz", low_hz, || {
            format!(
                "up to pitch.high_hz = {high_hz} there must be two whole periods to choose from"
            )
        })?;
        Ok(Self { rate, shortest, longest, frame_length })
    }

    pub fn count(&self) -> usize {
        self.longest - self.shortest + 1
    }

    /// The step from a frame to d′ at each period.
    pub fn build_difference<T: Sample>(&self) -> Result<Transform<T>> {
        let size = fast_size(self.frame_length + self.longest);
        let power = fft(self.frame_length, size, FftOutput::Power)?;
        Transform::new(Difference {
            periods: *self,
            scale: T::of(2.0 / size as f64),
            correlation: power.then(from_power(size / 2 + 1, size, self.longest + 1)?)?,
            start: Aligned::zeros(self.longest * MAX_LANES),
        })
    }

    /// The pitch in Hz at the bottom of the parabola through `curve` around `index`.
    pub fn hz<T: Sample>(&self, curve: &[T], index: usize) -> f64 {
        let mut shift = 0.0;
        if let Some([before, at, after]) = curve.get(index.wrapping_sub(1)..index + 2) {
            let bend = (*before + *after - *at - *at).as_f64();
            let slope = (*after - *before).as_f64() / 2.0;
            shift = if slope.abs() < bend.abs() { -slope / bend } else { 0.0 };
        }
        self.rate / ((self.shortest + index) as f64 + shift)
    }
}

/// The places where `curve` has a trough, in order.
pub fn troughs<T: Sample>(curve: &[T]) -> impl Iterator<Item = usize> {
    (0..curve.len()).filter(|&i| match i {
        0 => curve[0] < curve[1],
        _ => curve[i] < curve[i - 1] && curve.get(i + 1).is_none_or(|&next| curve[i] <= next),
    })
}

#[derive(Clone)]
struct Difference<T: Sample> {
    periods: Periods,
    /// Turns the FFT's sum into 2r.
    scale: T,
    correlation: Transform<T>,
    /// The first samples of the frames, which the FFT overwrites.
    start: Aligned<T>,
}

impl<T: Sample> Stage<T> for Difference<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.periods.frame_length, self.periods.count())
            .including(self.correlation.shape())
    }

    fn process(&mut self, block: &mut Block<T>) {
        let isa = block.isa();
        let kept = self.periods.longest * block.lanes();
        self.start[..kept].copy_from_slice(&block.values()[..kept]);
        self.correlation.process_block(block);
        let (lags, curve) = block.rewrite(self.periods.count());
        normalise(isa, self, lags, curve);
    }
}

kernel!(fn normalise = normalise_lanes(stage: &Difference<T>, lags: &[T], curve: &mut [T]));

#[inline(always)]
fn normalise_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    stage: &Difference<T>,
    lags: &[T],
    curve: &mut [T],
) {
    let (lags, samples, curve) = (V::rows(lags), V::rows(&stage.start), V::rows_mut(curve));
    let zero = V::constant(cpu, 0.0);
    // Rounding may leave a mean of 0 under a difference that is not.
    let most = V::constant(cpu, 1e9);
    let (mut energy, mut sum) = (zero, zero);
    for lag in 1..lags.len() {
        let x = V::load(cpu, &samples[lag - 1]);
        energy = x.mul_add(x, energy);
        let fall = (V::load(cpu, &lags[0]) - V::load(cpu, &lags[lag])) * V::splat(cpu, stage.scale);
        let difference = if lag == 1 { fall } else { fall - energy };
        sum = sum + difference;
        if let Some(index) = lag.checked_sub(stage.periods.shortest) {
            let mean =
                (sum / V::constant(cpu, lag as f64)).max(V::splat(cpu, T::min_positive_value()));
            (difference / mean).min(most).max(-most).store(&mut curve[index]);
        }
    }
}
