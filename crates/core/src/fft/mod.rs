//! The FFT of real frames, one in each lane, and of single long signals. `plan` has the method.

mod bluestein;
mod butterfly;
mod chirps;
mod direct;
mod long;
mod output;
mod passes;
mod plan;
mod real_butterfly;
mod single;

use self::bluestein::Bluestein;
use self::direct::Direct;
pub(crate) use self::long::LongFft;
use self::output::Output;
pub use self::output::PowerScaling;
pub(crate) use self::single::RealDft;
use crate::{Result, Sample, Shape, Transform, check, limits};

/// What [`fft`] gives for each of the `size / 2 + 1` bins from 0 Hz to Nyquist.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum FftOutput {
    /// `|X[k]|²`.
    Power,
    /// The real part of `X[k]`, then the imaginary part.
    Complex,
}

/// The unscaled DFT, `X[k] = Σₙ x[n]·exp(−j2πkn/size)`, of frames zero-padded to `size`.
///
/// Any size works. Even sizes with no prime factor above 7 are the fastest.
///
/// A frame of `frame_length` samples gives `size / 2 + 1` powers, or twice as many values with
/// [`FftOutput::Complex`]. Bin k lies at k/`size` of the sample rate. No window is applied.
///
/// # Errors
///
/// [`Error::Parameter`](crate::Error::Parameter) unless 1 ≤ `frame_length` ≤ `size` ≤
/// [`limits::FRAME_SAMPLES`].
///
/// # Examples
///
/// ```
/// use cepstra_core::{FftOutput, fft};
///
/// // Two periods of a cosine in 8 samples: X[2] = 8/2, and the other bins are 0.
/// let frame = [1.0, 0.0, -1.0, 0.0, 1.0, 0.0, -1.0, 0.0];
/// let power = fft::<f64>(8, 8, FftOutput::Power)?.apply(&frame)?;
/// let rounded: Vec<f64> = power.iter().map(|bin| bin.round()).collect();
/// assert_eq!(rounded, [0.0, 0.0, 16.0, 0.0, 0.0]);
/// # Ok::<(), cepstra_core::Error>(())
/// ```
pub fn fft<T: Sample>(frame_length: usize, size: usize, output: FftOutput) -> Result<Transform<T>> {
    match output {
        FftOutput::Power => build(frame_length, size, Output::Power(None)),
        FftOutput::Complex => build(frame_length, size, Output::Complex),
    }
}

/// [`fft`] to scaled powers. Square roots are slow, and here they overlap with the last pass.
pub fn scaled_fft<T: Sample>(
    frame_length: usize,
    size: usize,
    scaling: PowerScaling<T>,
) -> Result<Transform<T>> {
    build(frame_length, size, Output::Power(Some(scaling)))
}

fn build<T: Sample>(frame_length: usize, size: usize, output: Output<T>) -> Result<Transform<T>> {
    check::count("frame length", frame_length, 1..=limits::FRAME_SAMPLES)?;
    check::fft_size(size, frame_length)?;
    let values_per_bin = if matches!(output, Output::Complex) { 2 } else { 1 };
    let shape = Shape::new(frame_length, (size / 2 + 1) * values_per_bin);
    match Direct::new(shape, size, output) {
        Some(direct) => Transform::new(direct),
        None => Transform::new(Bluestein::new(shape, size, output)),
    }
}
