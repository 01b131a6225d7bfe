//! Sizes that the lane FFT lacks, one frame at a time through `realfft`.

use std::sync::Arc;

use realfft::RealToComplex;
use realfft::num_complex::Complex;

use super::FftOutput;
use crate::simd::dispatch::pick;
use crate::{Block, Result, Sample, Shape, Stage, Transform};

type Planner<T> = fn(usize) -> Arc<dyn RealToComplex<T>>;

#[cfg(not(target_arch = "wasm32"))]
fn plan<T: Sample>(size: usize) -> Arc<dyn RealToComplex<T>> {
    realfft::RealFftPlanner::new().plan_fft_forward(size)
}

#[cfg(target_arch = "wasm32")]
fn plan<T: Sample>(size: usize) -> Arc<dyn RealToComplex<T>> {
    Arc::new(super::bluestein::Bluestein::new(size))
}

// Not generic, so that `rustfft` is compiled here once and not in every program.
#[inline(never)]
fn plan_single(size: usize) -> Arc<dyn RealToComplex<f32>> {
    plan(size)
}

#[inline(never)]
fn plan_double(size: usize) -> Arc<dyn RealToComplex<f64>> {
    plan(size)
}

pub(crate) fn plan_real<T: Sample>(size: usize) -> Arc<dyn RealToComplex<T>> {
    let plan: Planner<T> = pick(&(plan_single as Planner<f32>), &(plan_double as Planner<f64>));
    plan(size)
}

pub(super) fn build<T: Sample>(
    frame_length: usize,
    size: usize,
    output: FftOutput,
    output_len: usize,
) -> Result<Transform<T>> {
    let fft = plan_real(size);
    Transform::new(AnySize {
        shape: Shape::new(frame_length, output_len),
        output,
        samples: fft.make_input_vec(),
        bins: fft.make_output_vec(),
        scratch: fft.make_scratch_vec(),
        fft,
    })
}

#[derive(Clone)]
struct AnySize<T> {
    fft: Arc<dyn RealToComplex<T>>,
    shape: Shape,
    output: FftOutput,
    samples: Vec<T>,
    bins: Vec<Complex<T>>,
    scratch: Vec<Complex<T>>,
}

impl<T: Sample> Stage<T> for AnySize<T> {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn process(&mut self, block: &mut Block<T>) {
        let (frames, lanes) = (block.frame_count(), block.lanes());
        let (input, spectrum) = block.rewrite(self.shape.output);
        spectrum.fill(T::zero());
        for lane in 0..frames {
            for (sample, row) in self.samples.iter_mut().zip(input.chunks_exact(lanes)) {
                *sample = row[lane];
            }
            self.samples[self.shape.input..].fill(T::zero());
            self.fft
                .process_with_scratch(&mut self.samples, &mut self.bins, &mut self.scratch)
                .expect("the plan made these buffers");
            for (k, bin) in self.bins.iter().enumerate() {
                if self.output == FftOutput::Power {
                    spectrum[k * lanes + lane] = bin.norm_sqr();
                } else {
                    spectrum[2 * k * lanes + lane] = bin.re;
                    spectrum[(2 * k + 1) * lanes + lane] = bin.im;
                }
            }
        }
    }
}
