//! From a power spectrum to its autocorrelation.

use cepstra_core::simd::Lanes;
use cepstra_core::{Block, FftOutput, Result, Sample, Shape, Stage, Transform, fft, kernel};

/// The least even size from `least` on that the FFT runs in lanes.
pub fn fast_size(least: usize) -> usize {
    let is_smooth = |&size: &usize| {
        let mut rest = size;
        for factor in [2, 3, 5] {
            while rest.is_multiple_of(factor) {
                rest /= factor;
            }
        }
        rest == 1
    };
    (least.max(2).next_multiple_of(2)..).step_by(2).find(is_smooth).expect("a power of two follows")
}

/// `r[τ] = Σₖ P[k]·cos(2πkτ/size)` over the whole circle, for τ below `lags`, from the first `bins`
/// values of an even spectrum P. Any others up to `size / 2` are 0.
pub fn from_power<T: Sample>(bins: usize, size: usize, lags: usize) -> Result<Transform<T>> {
    Transform::new(Lags { bins, lags, fft: fft(size, size, FftOutput::Complex)? })
}

#[derive(Clone)]
struct Lags<T: Sample> {
    bins: usize,
    lags: usize,
    fft: Transform<T>,
}

impl<T: Sample> Stage<T> for Lags<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.bins, self.lags).including(self.fft.shape())
    }

    fn process(&mut self, block: &mut Block<T>) {
        let (isa, size) = (block.isa(), self.fft.input_len());
        block.resize(size);
        mirror(isa, self.bins, block.values());
        self.fft.process_block(block);
        let (spectrum, lags) = block.rewrite(self.lags);
        real_parts(isa, size, spectrum, lags);
    }
}

kernel!(fn mirror = mirror_lanes(bins: usize, values: &mut [T]));
kernel!(fn real_parts = real_parts_lanes(size: usize, spectrum: &[T], lags: &mut [T]));

#[inline(always)]
fn mirror_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, bins: usize, values: &mut [T]) {
    let rows = V::rows_mut(values);
    let size = rows.len();
    for row in &mut rows[bins..] {
        V::constant(cpu, 0.0).store(row);
    }
    for k in 1..bins {
        rows[size - k] = rows[k];
    }
}

/// The FFT gives the lags up to `size / 2`, and the later ones mirror them.
#[inline(always)]
fn real_parts_lanes<T: Sample, V: Lanes<T>>(
    _: V::Cpu,
    size: usize,
    spectrum: &[T],
    lags: &mut [T],
) {
    let spectrum = V::rows(spectrum);
    for (lag, row) in V::rows_mut(lags).iter_mut().enumerate() {
        *row = spectrum[2 * lag.min(size - lag)];
    }
}
