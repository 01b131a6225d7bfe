use std::cell::RefCell;

use cepstra_core::{Result, check};
use realfft::RealFftPlanner;
use realfft::num_complex::Complex32;

thread_local! {
    /// Planning costs more than one transform.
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

/// `signal`, padded to `size`, with each bin multiplied by its gain.
pub(crate) fn shape_spectrum(
    signal: &[f32],
    size: usize,
    gain: impl Fn(usize) -> Complex32,
) -> Vec<f32> {
    let mut bins = spectrum(signal, size);
    bins.iter_mut().enumerate().for_each(|(k, bin)| *bin *= gain(k) / size as f32);
    let mut shaped = vec![0.0; size];
    let inverse = PLANNER.with_borrow_mut(|planner| planner.plan_fft_inverse(size));
    inverse.process(&mut bins, &mut shaped).expect("the first and last bins are real");
    shaped
}

fn spectrum(signal: &[f32], size: usize) -> Vec<Complex32> {
    let forward = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(size));
    let (mut padded, mut bins) = (signal.to_vec(), forward.make_output_vec());
    padded.resize(size, 0.0);
    forward.process(&mut padded, &mut bins).expect("the plan made these buffers");
    bins
}
