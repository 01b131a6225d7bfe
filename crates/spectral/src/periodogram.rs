use cepstra_core::simd::Lanes;
use cepstra_core::{
    Block, FftOutput, Result, Sample, Shape, Stage, Transform, check, fft, kernel, limits,
};
use serde::{Deserialize, Serialize};

/// The power spectrum `P[k] = |X[k]|²` of a zero-padded frame, from 0 Hz to Nyquist.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PeriodogramConfig {
    /// The size of the FFT.
    pub fft_size: FftSize,
    /// Whether P is divided by the size of the FFT.
    pub divide_by_size: bool,
    /// A constant added to P.
    pub add: f64,
    /// Whether the result is the square root of all that.
    pub magnitude: bool,
}

/// The size of an FFT for frames of L samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(
    rename_all = "kebab-case",
    expecting = "expected a size, \"auto\", \"double\" or \"frame\""
)]
#[non_exhaustive]
pub enum FftSize {
    /// The smallest power of two that is at least L.
    #[default]
    Auto,
    /// The smallest power of two that is at least 2L.
    Double,
    /// L itself.
    Frame,
    /// This size, written as a plain number.
    #[serde(untagged)]
    Fixed(usize),
}

impl FftSize {
    /// The size for frames of `frame_length` samples.
    pub fn for_frame(self, frame_length: usize) -> Result<usize> {
        check::count("frame length", frame_length, 1..=limits::FRAME_SAMPLES)?;
        let size = match self {
            Self::Auto => frame_length.next_power_of_two(),
            Self::Double => (2 * frame_length).next_power_of_two(),
            Self::Frame => frame_length,
            Self::Fixed(size) => size,
        };
        check::fft_size(size, frame_length)?;
        Ok(size)
    }
}

impl PeriodogramConfig {
    /// The transform from frames of `frame_length` samples to spectra.
    pub fn build<T: Sample>(&self, frame_length: usize) -> Result<Transform<T>> {
        check::number("add", self.add, 0.0..=1e30)?;
        let size = self.fft_size.for_frame(frame_length)?;
        let power = fft(frame_length, size, FftOutput::Power)?;
        if !self.divide_by_size && self.add == 0.0 && !self.magnitude {
            return Ok(power);
        }
        let gain = T::of(if self.divide_by_size { 1.0 / size as f64 } else { 1.0 });
        let finish = Finish {
            len: power.output_len(),
            gain,
            add: T::of(self.add),
            magnitude: self.magnitude,
        };
        power.then(Transform::new(finish)?)
    }
}

#[derive(Clone)]
struct Finish<T> {
    len: usize,
    gain: T,
    add: T,
    magnitude: bool,
}

impl<T: Sample> Stage<T> for Finish<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.len, self.len)
    }

    fn process(&mut self, block: &mut Block<T>) {
        finish(block.isa(), self, block.values());
    }
}

kernel!(fn finish = finish_lanes(finish: &Finish<T>, power: &mut [T]));

#[inline(always)]
fn finish_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, finish: &Finish<T>, power: &mut [T]) {
    let (gain, add) = (V::splat(cpu, finish.gain), V::splat(cpu, finish.add));
    for bin in V::rows_mut(power) {
        let value = V::load(cpu, bin).mul_add(gain, add);
        if finish.magnitude { value.sqrt() } else { value }.store(bin);
    }
}
