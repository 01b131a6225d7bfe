//! The FFT of real frames.
//!
//! N real samples are read as N/2 complex ones, transformed in place by decimation in frequency,
//! and then separated into the spectrum. Sizes that this cannot factor go to `realfft`.

mod any_size;
#[cfg(any(test, target_arch = "wasm32"))]
mod bluestein;
mod butterfly;
mod lanes;
mod long;
mod plan;

use std::sync::Arc;

pub(crate) use self::any_size::plan_real;
pub(crate) use self::long::LongFft;
use self::plan::Plan;
use crate::{Block, Result, Sample, Shape, Stage, Transform, check, limits};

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
/// Any size works. Even sizes with no prime factor above 5 run in lanes, and are the fastest.
pub fn fft<T: Sample>(frame_length: usize, size: usize, output: FftOutput) -> Result<Transform<T>> {
    check::count("frame length", frame_length, 1..=limits::FRAME_SAMPLES)?;
    check::fft_size(size, frame_length)?;
    let output_len = (size / 2 + 1) * if output == FftOutput::Complex { 2 } else { 1 };
    match Plan::new(size) {
        Some(plan) => {
            let shape = Shape::new(frame_length, output_len).with_room(size);
            Transform::new(LaneFft { plan: Arc::new(plan), shape, output })
        }
        None => any_size::build(frame_length, size, output, output_len),
    }
}

#[derive(Clone)]
struct LaneFft<T> {
    plan: Arc<Plan<T>>,
    shape: Shape,
    output: FftOutput,
}

impl<T: Sample> Stage<T> for LaneFft<T> {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn process(&mut self, block: &mut Block<T>) {
        let (isa, lanes) = (block.isa(), block.lanes());
        block.resize(self.plan.size);
        let (samples, spectrum) = block.rewrite(self.shape.output);
        samples[self.shape.input * lanes..].fill(T::zero());
        for pass in &self.plan.passes {
            lanes::run_pass(isa, pass, samples);
        }
        lanes::separate(isa, &self.plan, samples, self.output, spectrum);
    }
}
