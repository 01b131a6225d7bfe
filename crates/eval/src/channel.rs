use std::cell::RefCell;

use cepstra_core::{Result, check};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

thread_local! {
    /// It keeps its plans, which cost more than one transform. The sizes are powers of two.
    static PLANNER: RefCell<RealFftPlanner<f32>> = RefCell::new(RealFftPlanner::new());
}

/// `signal` through the channel with this impulse response, at the signal's own length and timing:
/// the response's largest tap is taken as no delay.
pub fn convolve(signal: &[f32], response: &[f32]) -> Result<Vec<f32>> {
    check::samples(signal).and(check::samples(response))?;
    check::require(
        response.iter().any(|&tap| tap != 0.0),
        "impulse response",
        "silence",
        || "it must have some sound",
    )?;
    let delay = crate::recogniser::best(response.iter().map(|tap| tap.abs().into()));
    let size = (signal.len() + response.len()).next_power_of_two().max(2);
    let gains = spectrum(response, size);
    Ok(shape_spectrum(signal, size, |bin| gains[bin])[delay..delay + signal.len()].to_vec())
}

/// `signal`, padded to `size`, with each bin multiplied by its gain. The first and last are real.
pub(crate) fn shape_spectrum(
    signal: &[f32],
    size: usize,
    gain: impl Fn(usize) -> Complex32,
) -> Vec<f32> {
    let mut bins = spectrum(signal, size);
    for (k, bin) in bins.iter_mut().enumerate() {
        *bin *= gain(k) / size as f32;
    }
    let inverse = PLANNER.with_borrow_mut(|planner| planner.plan_fft_inverse(size));
    let mut shaped = inverse.make_output_vec();
    inverse.process(&mut bins, &mut shaped).expect("the end bins are real");
    shaped
}

fn spectrum(signal: &[f32], size: usize) -> Vec<Complex32> {
    let forward = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(size));
    let mut padded = forward.make_input_vec();
    padded[..signal.len()].copy_from_slice(signal);
    let mut bins = forward.make_output_vec();
    forward.process(&mut padded, &mut bins).expect("the plan made both buffers");
    bins
}
