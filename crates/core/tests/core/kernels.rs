use cepstra_core::simd::{Lanes, exp, ln};
use cepstra_core::{
    DctScaling, FftOutput, Isa, Matrix, Sample, Transform, Window, dct, fft, kernel,
};
use cepstra_testkit::signals::{noise, single};
use cepstra_testkit::{assert_close, assert_refused, seeded};
use proptest::prelude::*;
use realfft::RealFftPlanner;

fn reference_bins(frames: &[f64], len: usize, size: usize) -> Vec<f64> {
    let plan = RealFftPlanner::new().plan_fft_forward(size);
    let transform = |frame: &[f64]| {
        let (mut padded, mut bins) = (frame.to_vec(), plan.make_output_vec());
        padded.resize(size, 0.0);
        plan.process(&mut padded, &mut bins).unwrap();
        bins.into_iter().flat_map(|bin| [bin.re, bin.im])
    };
    frames.chunks(len).flat_map(transform).collect()
}

#[test]
fn every_fft_size_matches_realfft() {
    for size in (1..=130).chain([256, 400, 401, 441, 480, 512, 882, 1000, 1024, 1102, 2048]) {
        let len = size - size / 5;
        let frames = noise(19 * len, size as u64);
        let bins = reference_bins(&frames, len, size);
        let power: Vec<f64> = bins.chunks(2).map(|bin| bin[0] * bin[0] + bin[1] * bin[1]).collect();
        for isa in Isa::available() {
            let double =
                |output| fft(len, size, output).unwrap().with_isa(isa).apply(&frames).unwrap();
            assert_close(&double(FftOutput::Complex), &bins, 2, 1e-12);
            assert_close(&double(FftOutput::Power), &power, 1, 1e-11);
            let mut plain = fft(len, size, FftOutput::Complex).unwrap().with_isa(isa);
            assert_close(&plain.apply(&single(&frames)).unwrap(), &bins, 2, 2e-5);
        }
    }
}

#[test]
fn long_ffts_match_realfft() {
    for size in [4096, 6000, 8192, 3375, 4099] {
        let frames = noise(3 * size, size as u64);
        let bins = reference_bins(&frames, size, size);
        let power: Vec<f64> = bins.chunks(2).map(|bin| bin[0] * bin[0] + bin[1] * bin[1]).collect();
        for isa in Isa::available() {
            let run =
                |output| fft(size, size, output).unwrap().with_isa(isa).apply(&frames).unwrap();
            assert_close(&run(FftOutput::Complex), &bins, 2, 1e-12);
            assert_close(&run(FftOutput::Power), &power, 1, 1e-10);
        }
    }
}

kernel!(fn ln_and_exp = ln_and_exp_lanes(logs: &mut [T], powers: &mut [T]));

#[inline(always)]
fn ln_and_exp_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, logs: &mut [T], powers: &mut [T]) {
    for (log, power) in V::rows_mut(logs).iter_mut().zip(V::rows_mut(powers)) {
        ln(cpu, V::load(cpu, log)).store(log);
        exp(cpu, V::load(cpu, power)).store(power);
    }
}

fn check_elementary_functions<T: Sample>() {
    let exponents: Vec<T> =
        noise(4096, 1).iter().enumerate().map(|(i, x)| T::of(x * [170.0, 2.0][i % 2])).collect();
    let numbers: Vec<T> = exponents.iter().map(|x| x.exp()).collect();
    for isa in Isa::available() {
        let (mut logs, mut powers) = (numbers.clone(), exponents.clone());
        ln_and_exp(isa, &mut logs, &mut powers);
        let ratio = |ours: &T, exact: f64| ours.as_f64() / exact;
        let log_ratios = logs.iter().zip(&numbers).map(|(y, x)| ratio(y, x.as_f64().ln()));
        let power_ratios = powers.iter().zip(&exponents).map(|(y, x)| ratio(y, x.as_f64().exp()));
        let ratios: Vec<f64> = log_ratios.chain(power_ratios).collect();
        assert_close(&ratios, &[1.0; 8192], 4096, 3.0 * T::epsilon().as_f64());
    }
}

#[test]
fn logarithm_and_exponential_are_good_to_three_ulps() {
    check_elementary_functions::<f32>();
    check_elementary_functions::<f64>();
}

#[test]
fn windows_have_their_textbook_values() {
    let weights = |window: Window, len| window.weights(len).unwrap();
    assert_close(&weights(Window::Hamming, 5), &[0.08, 0.54, 1.0, 0.54, 0.08], 5, 1e-15);
    assert_close(&weights(Window::PeriodicHann, 4), &[0.0, 0.5, 1.0, 0.5], 4, 1e-15);
    assert_close(&weights(Window::Blackman, 5), &[0.0, 0.34, 1.0, 0.34, 0.0], 5, 1e-15);
    assert_eq!(weights(Window::Hann, 1), [1.0]);
}

#[test]
fn the_orthonormal_dct_keeps_energy() {
    let x = noise(24, 3);
    let indices: Vec<usize> = (0..24).collect();
    let c = dct(24, &indices, DctScaling::Orthonormal).unwrap().build().unwrap().apply(&x).unwrap();
    let energy = |values: &[f64]| values.iter().map(|x| x * x).sum::<f64>();
    assert_close(&[energy(&c)], &[energy(&x)], 1, 1e-13);
}

#[test]
fn a_transform_refuses_bad_slices() {
    let mut window = Window::Hann.build::<f32>(4).unwrap();
    assert_refused(window.apply(&[0.0; 5]), &["5 values", "multiple of 4"]);
    assert_refused(window.process(&[0.0; 4], &mut [0.0; 3]), &["output", "needs 4"]);
    assert_refused(window.apply(&[0.0, 0.0, f32::NAN, 0.0]), &["sample 2", "NaN"]);
    assert_refused(window.then(Transform::identity(5).unwrap()), &["4 values", "needs 5"]);
    assert_refused(fft::<f32>(400, 256, FftOutput::Power), &["fft_size = 256", "400"]);
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_banded_matrix_equals_the_plain_product(rows in 1..40_usize, columns in 1..40_usize, frames in 1..40_usize, band in 1..40_usize) {
        let weights = noise(rows * columns, 5);
        let weight = |i: usize, j: usize| if i.abs_diff(j) < band { weights[i * columns + j] } else { 0.0 };
        let matrix = Matrix::from_fn(rows, columns, weight).unwrap();
        let input = noise(frames * columns, 6);
        let product = |x: &[f64], i| (0..columns).map(|j| weight(i, j) * x[j]).sum::<f64>();
        let expected: Vec<f64> = input.chunks(columns).flat_map(|x| (0..rows).map(|i| product(x, i))).collect();
        for isa in Isa::available() {
            assert_close(&matrix.build().unwrap().with_isa(isa).apply(&input).unwrap(), &expected, rows, 1e-14);
            assert_close(&matrix.build_wide().unwrap().with_isa(isa).apply(&single(&input)).unwrap(), &expected, rows, 2e-7);
        }
    }
}
