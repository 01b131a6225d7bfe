//! The FFT of real frames, one in each lane, and of single long signals. `plan` has the method.

mod bluestein;
mod butterfly;
mod chirps;
mod direct;
mod long;
mod passes;
mod plan;
mod real_butterfly;
mod single;

use self::bluestein::Bluestein;
use self::direct::Direct;
pub(crate) use self::long::LongFft;
pub use self::single::RealDft;
use crate::simd::{Complex, Lanes};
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

/// `P·gain + add` for each power P, or the square root of that.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct PowerScaling<T> {
    pub gain: T,
    pub add: T,
    pub takes_root: bool,
}

/// What becomes of each bin.
#[derive(Clone, Copy)]
enum Output<T> {
    Complex,
    Power(Option<PowerScaling<T>>),
}

impl<T: Sample> Output<T> {
    #[inline(always)]
    fn write<V: Lanes<T>>(
        self,
        cpu: V::Cpu,
        value: Complex<V>,
        bin: usize,
        spectrum: &mut [V::Row],
    ) {
        match self {
            Self::Complex => value.store(&mut spectrum.as_chunks_mut().0[bin]),
            Self::Power(scaling) => scaled(cpu, value.power(), scaling).store(&mut spectrum[bin]),
        }
    }
}

#[inline(always)]
fn scaled<T: Sample, V: Lanes<T>>(cpu: V::Cpu, power: V, scaling: Option<PowerScaling<T>>) -> V {
    let Some(PowerScaling { gain, add, takes_root }) = scaling else { return power };
    let value = power.mul_add(V::splat(cpu, gain), V::splat(cpu, add));
    if takes_root { value.sqrt() } else { value }
}

/// The unscaled DFT, `X[k] = Σₙ x[n]·exp(−j2πkn/size)`, of frames zero-padded to `size`.
///
/// Any size works. Even sizes with no prime factor above 7 are the fastest.
pub fn fft<T: Sample>(frame_length: usize, size: usize, output: FftOutput) -> Result<Transform<T>> {
    match output {
        FftOutput::Power => build(frame_length, size, Output::Power(None)),
        FftOutput::Complex => build(frame_length, size, Output::Complex),
    }
}

/// [`fft`] to scaled powers. Square roots are slow, and here they overlap with the last pass.
#[doc(hidden)]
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
