use std::f64::consts::TAU;

use cepstra_core::{Error, FftOutput, Matrix, Result, Sample, Transform, check, fft, limits};

use crate::AllPass;
use crate::autocorrelation::HIGHEST_ORDER;
use crate::envelope::harmonics;

/// The warped autocorrelation `r[m] = Σₙ x[n]·yₘ[n]` for m = 0…`order`, where yₘ is the frame x
/// after m all-pass sections.
///
/// It is computed as `(1/N)·Σₖ P[k]·cos(m·ω̃ₖ)`, with an FFT long enough for that to be exact. No
/// P is negative, so r is a valid autocorrelation even when the FFT runs in `f32`.
pub fn warped_autocorrelation<T: Sample>(
    frame_length: usize,
    order: usize,
    all_pass: AllPass,
) -> Result<Transform<T>> {
    check::count("frame length", frame_length, 1..=limits::FRAME_SAMPLES)?;
    let size = exact_fft_size(frame_length, order, all_pass, frame_length.next_power_of_two())?;
    fft(frame_length, size, FftOutput::Power)?.then(from_power(size, order, all_pass)?)
}

/// The first of `least`, 2·`least`, … in which the frame and the sections' response do not wrap.
pub(crate) fn exact_fft_size(
    frame_length: usize,
    order: usize,
    all_pass: AllPass,
    least: usize,
) -> Result<usize> {
    check::count("order", order, 0..=HIGHEST_ORDER + 1)?;
    // The response is over by its longest group delay, plus a decaying tail.
    let alpha = all_pass.alpha().abs();
    let delay = order as f64 * (1.0 + alpha) / (1.0 - alpha);
    let mut size = least;
    while size <= limits::FRAME_SAMPLES {
        let spare = size + 1 - frame_length;
        if spare as f64 > delay {
            let mut response = vec![0.0; spare + 8];
            response[0] = 1.0;
            (0..order).for_each(|_| all_pass.filter(&mut response));
            if response[spare..].iter().all(|value| value.abs() < 1e-15) {
                return Ok(size);
            }
        }
        size *= 2;
    }
    let reason =
        format!("at order {order} it needs an FFT of more than {} points", limits::FRAME_SAMPLES);
    Err(Error::parameter("warp", all_pass.alpha(), reason))
}

/// The step from the power spectrum of an FFT of `size` to the warped autocorrelation.
pub(crate) fn from_power<T: Sample>(
    size: usize,
    order: usize,
    all_pass: AllPass,
) -> Result<Transform<T>> {
    let warped = (0..=size / 2).map(|k| all_pass.warp(TAU * k as f64 / size as f64));
    let mut harmonics: Vec<_> = warped.map(harmonics).collect();
    let weight = |_, k: usize| {
        let images = if k == 0 || 2 * k == size { 1.0 } else { 2.0 };
        images * harmonics[k]().re / size as f64
    };
    Matrix::from_fn(order + 1, size / 2 + 1, weight)?.build_wide()
}
