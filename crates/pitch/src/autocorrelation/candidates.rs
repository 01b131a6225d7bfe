//! A frame's level and its likeliest periods.
//!
//! With P the power spectrum of the frame under a Hann window, and W that of the window alone,
//!
//! ```text
//! r(τ) = Σ P(f)^¾·g(f)·cos 2πfτ,    w(τ) = Σ W(f)^¾·cos 2πfτ,    ρ(τ) = r(τ)/r(0) · w(0)/w(τ)
//! ```
//!
//! Boersma has an exponent of 1 and g = 1. The lower exponent keeps one strong formant from passing
//! for the pitch. The low-pass g(f) = (1 − (f/4f₁)²) / (1 + (f/f₁)²) lets less noise in. It also
//! makes ρ smooth, so that a parabola finds a peak where he needs sinc interpolation.

use cepstra_core::simd::{Lanes, MAX_LANES};
use cepstra_core::{
    Block, FftOutput, Framing, Result, Sample, Shape, Stage, Transform, Window, fft, kernel, limits,
};

use super::peaks::{EVIDENCE_LEN, Peaks, Search};
use crate::lags::{fast_size, from_power};

/// The step from a frame to its level, and then the values of [`Peaks`].
pub fn build<T: Sample>(search: Search, framing: &Framing) -> Result<Transform<T>> {
    let rate = f64::from(framing.sample_rate());
    let length = framing.length();
    let size = fast_size(length + (rate / search.low_hz).ceil() as usize + 2);
    let corner_hz = 2.0 * search.high_hz.max(500.0);
    // The lags have a rate of their own. With fewer, a parabola would cut more off a sharp peak
    // than the octave cost, and a multiple of the period could win.
    let lag_size = (12.0 * corner_hz * size as f64 / rate).ceil() as usize;
    let lag_size = fast_size(lag_size.min(limits::FRAME_SAMPLES));
    let lag_rate = rate * lag_size as f64 / size as f64;
    let lags = (lag_rate / search.low_hz).ceil() as usize + 2;
    let bins = size.min(lag_size) / 2 + 1;

    let window = &Window::Hann.weights(length + 2)?[1..=length];
    let window: Vec<T> = window.iter().map(|&weight| T::of(weight)).collect();
    let low_pass = |k: usize| {
        let square = (k as f64 * rate / size as f64 / corner_hz).powi(2);
        (1.0 - square / 16.0).max(0.0) / (1.0 + square)
    };
    let sizes = Sizes { length, size, lag_size, lags };
    let own = sizes.correlation((0..bins).map(|_| 1.0))?.apply(&window)?;
    Transform::new(Candidates {
        window,
        // A shorter part could fall between two pulses of a low voice.
        margin: length.saturating_sub((rate / search.low_hz).ceil() as usize).min(2 * length / 3)
            / 2,
        correlation: sizes.correlation((0..bins).map(low_pass))?,
        peaks: Peaks::new(search, lag_rate, &own),
    })
}

struct Sizes {
    length: usize,
    size: usize,
    lag_size: usize,
    lags: usize,
}

impl Sizes {
    /// From a windowed frame to r, with these values of g.
    fn correlation<T: Sample>(&self, gains: impl Iterator<Item = f64>) -> Result<Transform<T>> {
        let flatten = Flatten { bins: self.size / 2 + 1, gains: gains.map(T::of).collect() };
        let lags = from_power(flatten.gains.len(), self.lag_size, self.lags)?;
        fft(self.length, self.size, FftOutput::Power)?.then(Transform::new(flatten)?)?.then(lags)
    }
}

#[derive(Clone)]
struct Candidates<T: Sample> {
    window: Vec<T>,
    /// The samples at either end of a frame that its level leaves out.
    margin: usize,
    correlation: Transform<T>,
    peaks: Peaks<T>,
}

impl<T: Sample> Stage<T> for Candidates<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.window.len(), EVIDENCE_LEN).including(self.correlation.shape())
    }

    fn process(&mut self, block: &mut Block<T>) {
        let (isa, lanes) = (block.isa(), block.lanes());
        let mut levels = [T::zero(); MAX_LANES];
        prepare(isa, self, block.values(), &mut levels);
        self.correlation.process_block(block);
        let (lags, evidence) = block.rewrite(EVIDENCE_LEN);
        evidence[..lanes].copy_from_slice(&levels[..lanes]);
        self.peaks.find(isa, lags, &mut evidence[lanes..]);
    }
}

kernel!(fn prepare = prepare_lanes(stage: &Candidates<T>, samples: &mut [T], levels: &mut [T]));

/// Takes out the frame's mean, scales it to a range of 1 so that no level over- or underflows, and
/// windows it. The level is the standard deviation of its middle: a third, or the longest period.
#[inline(always)]
fn prepare_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    stage: &Candidates<T>,
    samples: &mut [T],
    levels: &mut [T],
) {
    let rows = V::rows_mut(samples);
    let zero = V::constant(cpu, 0.0);
    let (mean, range) = mean_and_range::<T, V>(cpu, rows);
    // What varies this little about its mean is DC and the rounding of it.
    let least = (mean.abs() * V::constant(cpu, 1e-4)).max(V::splat(cpu, T::min_positive_value()));
    let scale = range.if_below(least, zero, V::constant(cpu, 1.0) / range.max(least));

    let middle = &rows[stage.margin..rows.len() - stage.margin];
    let (centre, _) = mean_and_range::<T, V>(cpu, middle);
    let mut squares = zero;
    for row in middle {
        let x = (V::load(cpu, row) - centre) * scale;
        squares = x.mul_add(x, squares);
    }
    ((squares / V::constant(cpu, middle.len() as f64)).sqrt() * range).store_at(levels, 0);

    for (row, &weight) in rows.iter_mut().zip(&stage.window) {
        ((V::load(cpu, row) - mean) * scale * V::splat(cpu, weight)).store(row);
    }
}

#[inline(always)]
fn mean_and_range<T: Sample, V: Lanes<T>>(cpu: V::Cpu, rows: &[V::Row]) -> (V, V) {
    let first = V::load(cpu, &rows[0]);
    let (mut sum, mut least, mut most) = (V::constant(cpu, 0.0), first, first);
    let (fours, rest) = rows.as_chunks::<4>();
    for four in fours {
        let (a, b) = (V::load(cpu, &four[0]), V::load(cpu, &four[1]));
        let (c, d) = (V::load(cpu, &four[2]), V::load(cpu, &four[3]));
        sum = sum + ((a + b) + (c + d));
        least = least.min(a.min(b).min(c.min(d)));
        most = most.max(a.max(b).max(c.max(d)));
    }
    for row in rest {
        let x = V::load(cpu, row);
        (sum, least, most) = (sum + x, least.min(x), most.max(x));
    }
    (sum / V::constant(cpu, rows.len() as f64), most - least)
}

/// `P^¾·g` for the bins that have a gain g.
#[derive(Clone)]
struct Flatten<T> {
    bins: usize,
    gains: Vec<T>,
}

impl<T: Sample> Stage<T> for Flatten<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.bins, self.gains.len())
    }

    fn process(&mut self, block: &mut Block<T>) {
        block.resize(self.gains.len());
        flatten(block.isa(), &self.gains, block.values());
    }
}

kernel!(fn flatten = flatten_lanes(gains: &[T], power: &mut [T]));

#[inline(always)]
fn flatten_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, gains: &[T], power: &mut [T]) {
    for (row, &gain) in V::rows_mut(power).iter_mut().zip(gains) {
        let magnitude = V::load(cpu, row).sqrt();
        (magnitude * magnitude.sqrt() * V::splat(cpu, gain)).store(row);
    }
}
