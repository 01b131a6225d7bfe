//! A real FFT of any size from little code, for WebAssembly.
//!
//! `rustfft`'s planner brings every algorithm that it has, which would be a fifth of the download.
//! Bluestein's needs only a power-of-two FFT of twice the size or more. It is several times slower,
//! but the usual sizes run in lanes and never come here.

use std::sync::Arc;

use realfft::num_complex::Complex;
use realfft::{FftError, RealToComplex};
use rustfft::algorithm::butterflies::{Butterfly2, Butterfly4};
use rustfft::algorithm::{BluesteinsAlgorithm, Radix4};
use rustfft::{Fft, FftDirection, Length};

use crate::Sample;

pub(super) struct Bluestein<T>(BluesteinsAlgorithm<T>);

impl<T: Sample> Bluestein<T> {
    pub fn new(size: usize) -> Self {
        let bits = (2 * size).next_power_of_two().ilog2();
        let base: Arc<dyn Fft<T>> = if bits % 2 == 1 {
            Arc::new(Butterfly2::new(FftDirection::Forward))
        } else {
            Arc::new(Butterfly4::new(FftDirection::Forward))
        };
        let inner = Radix4::new_with_base((bits - 1) / 2, base);
        Self(BluesteinsAlgorithm::new(size, Arc::new(inner)))
    }
}

impl<T: Sample> RealToComplex<T> for Bluestein<T> {
    fn process(&self, input: &mut [T], output: &mut [Complex<T>]) -> Result<(), FftError> {
        self.process_with_scratch(input, output, &mut self.make_scratch_vec())
    }

    fn process_with_scratch(
        &self,
        input: &mut [T],
        output: &mut [Complex<T>],
        scratch: &mut [Complex<T>],
    ) -> Result<(), FftError> {
        let (signal, scratch) = scratch.split_at_mut(self.len());
        signal.iter_mut().zip(input).for_each(|(value, sample)| *value = Complex::from(*sample));
        self.0.process_with_scratch(signal, scratch);
        output.copy_from_slice(&signal[..self.complex_len()]);
        Ok(())
    }

    fn get_scratch_len(&self) -> usize {
        self.len() + self.0.get_inplace_scratch_len()
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn make_input_vec(&self) -> Vec<T> {
        vec![T::zero(); self.len()]
    }

    fn make_output_vec(&self) -> Vec<Complex<T>> {
        vec![Complex::default(); self.complex_len()]
    }

    fn make_scratch_vec(&self) -> Vec<Complex<T>> {
        vec![Complex::default(); self.get_scratch_len()]
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn gives_the_dft_at_every_kind_of_size() {
        for size in [1, 2, 3, 4, 7, 16, 17, 98, 441, 551] {
            let signal: Vec<f64> = (0..size).map(|n| ((n * n + 1) as f64).sin()).collect();
            let fft = Bluestein::new(size);
            let mut bins = fft.make_output_vec();
            fft.process(&mut signal.clone(), &mut bins).unwrap();
            assert_eq!(bins.len(), size / 2 + 1);
            for (k, bin) in bins.iter().enumerate() {
                let term = |n| Complex::from_polar(signal[n], -TAU * (k * n) as f64 / size as f64);
                let expected: Complex<f64> = (0..size).map(term).sum();
                assert!((bin - expected).norm() < 1e-10, "bin {k} of {size}");
            }
        }
    }
}
