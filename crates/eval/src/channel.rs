use std::cell::RefCell;
use std::collections::BTreeMap;

use cepstra_core::{Isa, RealDft, Result, check};

thread_local! {
    /// Planning costs more than one transform. The sizes are powers of two.
    static PLANS: RefCell<BTreeMap<usize, RealDft<f32>>> = RefCell::default();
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

/// `signal`, padded to `size`, with each bin multiplied by its gain, `[re, im]`.
pub(crate) fn shape_spectrum(
    signal: &[f32],
    size: usize,
    gain: impl Fn(usize) -> [f32; 2],
) -> Vec<f32> {
    let mut bins = spectrum(signal, size);
    for (k, [re, im]) in bins.iter_mut().enumerate() {
        let [a, b] = gain(k).map(|part| part / size as f32);
        [*re, *im] = [*re * a - *im * b, *re * b + *im * a];
    }
    let mut shaped = vec![0.0; size];
    with_plan(size, |dft| dft.backward(&mut bins, &mut shaped));
    shaped
}

fn spectrum(signal: &[f32], size: usize) -> Vec<[f32; 2]> {
    let mut bins = vec![[0.0; 2]; size / 2 + 1];
    with_plan(size, |dft| dft.forward(signal, &mut bins));
    bins
}

fn with_plan(size: usize, work: impl FnOnce(&mut RealDft<f32>)) {
    let plan = || RealDft::new(Isa::best(), size);
    PLANS.with_borrow_mut(|plans| work(plans.entry(size).or_insert_with(plan)));
}
