use std::f64::consts::{PI, TAU};

use cepstra_spectral::*;
use cepstra_testkit::signals::{resonate, single, speech_like};
use cepstra_testkit::{assert_close, assert_refused, seeded};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;

fn windowed(signal: &[f64]) -> Vec<f64> {
    Window::Hamming.build(signal.len()).unwrap().apply(signal).unwrap()
}

/// The definition: the frame against itself after m all-pass sections.
fn chain(x: &[f64], order: usize, alpha: f64) -> Vec<f64> {
    let mut y = x.to_vec();
    let lag = |_| {
        let r = x.iter().zip(&y).map(|(x, y)| x * y).sum();
        let before = y.clone();
        for n in 0..y.len() {
            y[n] = if n == 0 {
                -alpha * before[0]
            } else {
                alpha * (y[n - 1] - before[n]) + before[n - 1]
            };
        }
        r
    };
    (0..=order).map(lag).collect()
}

fn lags(seed: u64, order: usize) -> Vec<f64> {
    chain(&windowed(&speech_like(256, seed)), order, 0.0)
}

fn toeplitz(r: &[f64]) -> DMatrix<f64> {
    DMatrix::from_fn(r.len(), r.len(), |i, j| r[i.abs_diff(j)])
}

fn predictor(r: &[f64]) -> Vec<f64> {
    Levinson::new(r.len() - 1).noise(0.0, 0.0).build().unwrap().apply(r).unwrap()
}

fn logs(values: &[f64]) -> Vec<f64> {
    values.iter().map(|value| value.ln()).collect()
}

fn peak(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}

const OMEGAS: [f64; 5] = [0.0, 0.24, 0.9, 2.2, PI];

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn levinson_solves_the_normal_equations(seed: u64, order in 1..81_usize) {
        let r = lags(seed, order);
        let right = DVector::from_column_slice(&r[1..]);
        let a = -toeplitz(&r[..order]).lu().solve(&right).unwrap();
        let ours = predictor(&r);
        assert_close(&ours[1..], a.as_slice(), order, 1e-7);
        assert_close(&[ours[0] / (r[0] + a.dot(&right))], &[1.0], 1, 1e-7);
    }

    #[test]
    fn predictors_are_stable(seed: u64, order in 1..25_usize) {
        let (r, mut levinson) = (lags(seed, order), Levinson::new(order).noise(0.0, 0.0));
        levinson.reflection = true;
        let output = levinson.build().unwrap().apply(&r).unwrap();
        let (a, k) = output[1..].split_at(order);
        let companion = DMatrix::from_fn(order, order, |i, j| if i == 0 { -a[j] } else { f64::from(i == j + 1) });
        prop_assert!(companion.complex_eigenvalues().iter().all(|pole| pole.norm() < 1.0));
        assert_close(&[r[0] * k.iter().map(|k| 1.0 - k * k).product::<f64>() / output[0]], &[1.0], 1, 1e-9);
    }

    #[test]
    fn musicus_equals_the_quadratic_form(seed: u64, order in 1..81_usize) {
        let r = lags(seed, order);
        let inverse = toeplitz(&r).try_inverse().unwrap();
        let form = |omega: f64| {
            let parts = [f64::cos, f64::sin].map(|part| DVector::from_fn(order + 1, |k, _| part(omega * k as f64)));
            1.0 / parts.iter().map(|s| s.dot(&(&inverse * s))).sum::<f64>()
        };
        let ours = mvdr_envelope(order, &OMEGAS).unwrap().apply(&predictor(&r)).unwrap();
        assert_close(&logs(&ours), &logs(&OMEGAS.map(form)), 5, 1e-7);
    }

    #[test]
    fn mvdr_is_the_harmonic_sum_of_lp_envelopes(seed: u64, order in 1..41_usize) {
        let r = lags(seed, order);
        let mut sums = [1.0 / r[0]; 5];
        for m in 1..=order {
            let lp = lp_envelope(m, &OMEGAS).unwrap().apply(&predictor(&r[..=m])).unwrap();
            sums.iter_mut().zip(lp).for_each(|(sum, lp)| *sum += 1.0 / lp);
        }
        let ours = mvdr_envelope(order, &OMEGAS).unwrap().apply(&predictor(&r)).unwrap();
        assert_close(&logs(&ours), &logs(&sums.map(f64::recip)), 5, 1e-7);
    }

    #[test]
    fn the_fast_warped_autocorrelation_equals_the_chain(seed: u64, len in 1..400_usize, order in 0..81_usize, alpha in -0.9..0.9) {
        let frame = speech_like(len, seed);
        let ours = warped_autocorrelation(len, order, AllPass::new(alpha).unwrap()).unwrap().apply(&frame).unwrap();
        assert_close(&ours, &chain(&frame, order, alpha), order + 1, 1e-12 * ours[0]);
    }

    #[test]
    fn no_warp_is_the_linear_autocorrelation(seed: u64, len in 1..400_usize, order in 0..81_usize) {
        let frame = speech_like(len, seed);
        let expected = chain(&frame, order, 0.0);
        for transform in [autocorrelation(len, order), warped_autocorrelation(len, order, AllPass::new(0.0).unwrap())] {
            assert_close(&transform.unwrap().apply(&frame).unwrap(), &expected, order + 1, 1e-12 * expected[0]);
        }
    }

    #[test]
    fn the_scaled_peak_is_the_periodograms(seed: u64, order in 1..121_usize, alpha in -0.6..0.6) {
        let frame = windowed(&speech_like(256, seed));
        let bin = |k: i32| [f64::cos, f64::sin].map(|part| frame.iter().zip(0..).map(|(x, n)| x * part(TAU * f64::from(k * n) / 512.0)).sum::<f64>());
        let power: Vec<f64> = (0..=256).map(bin).map(|[re, im]| re * re + im * im).collect();
        let mut config = MvdrConfig::new(order).warp(alpha);
        config.scaled = true;
        assert_close(&[peak(&config.build(256).unwrap().apply(&frame).unwrap()) / peak(&power)], &[1.0], 1, 1e-11);
    }

    #[test]
    fn the_warp_has_an_inverse_and_a_turning_point(alpha in -0.95..0.95, omega in 0.0..PI) {
        let all_pass = AllPass::new(alpha).unwrap();
        let turn = all_pass.turning_point();
        let slope = (all_pass.warp(turn + 1e-6) - all_pass.warp(turn - 1e-6)) / 2e-6;
        assert_close(&[all_pass.unwarp(all_pass.warp(omega)), slope], &[omega, 1.0], 2, 1e-8);
    }
}

#[test]
fn the_mel_fit_gives_the_published_warp() {
    assert_eq!(
        [16_000, 8000].map(|rate| AllPass::fit_mel(rate).unwrap().alpha()),
        [0.4595, 0.3624]
    );
    assert!(
        [100, 8000, 44_100, 768_000]
            .map(|rate| AllPass::fit_mel(rate).unwrap().alpha())
            .is_sorted()
    );
}

/// Wölfel and McDonough's Fig. 4. Each envelope is in the units in which a flat spectrum has its
/// own level, and is compared with the vocal tract's smooth spectrum at the harmonics.
#[test]
fn high_order_lp_overshoots_the_harmonics_and_mvdr_does_so_less() {
    const ORDER: usize = 160;
    let tract = |source: Vec<f64>| {
        [1000.0, 2000.0, 4000.0]
            .iter()
            .fold(source, |signal, &hz| resonate(&signal, hz, 150.0, 16e3))
    };
    for period in [160, 107, 80] {
        let vowel =
            windowed(&tract((0..4096).map(|n| f64::from(n % period == 0)).collect())[2048..]);
        let response = tract((0..2048).map(|n| f64::from(n == 0)).collect());
        let harmonics: Vec<f64> =
            (1..period / 3).map(|k| TAU * f64::from(k) / f64::from(period)).collect();
        let window_energy: f64 = windowed(&[1.0; 2048]).iter().map(|w| w * w).sum();
        let smooth = |omega: f64| {
            let [re, im] = [f64::cos, f64::sin].map(|part| {
                response.iter().zip(0..).map(|(h, n)| h * part(omega * f64::from(n))).sum::<f64>()
            });
            (re * re + im * im) * window_energy / f64::from(period)
        };
        let model = LpConfig::new(ORDER).build_predictor(2048).unwrap().apply(&vowel).unwrap();
        let overshoot_db = |envelope: Result<Transform<f64>>, level: f64| {
            let values = envelope.unwrap().apply(&model).unwrap();
            values
                .iter()
                .zip(&harmonics)
                .map(|(value, &omega)| 10.0 * (level * value / smooth(omega)).log10())
                .sum::<f64>()
                / values.len() as f64
        };
        let lp = overshoot_db(lp_envelope(ORDER, &harmonics), 1.0);
        let mvdr = overshoot_db(mvdr_envelope(ORDER, &harmonics), (ORDER + 1) as f64);
        println!("period {period}: LP {lp:.1} dB, MVDR {mvdr:.1} dB");
        assert!(lp > 3.0 && mvdr.abs() < lp - 3.0, "period {period}: LP {lp} dB, MVDR {mvdr} dB");
    }
}

#[test]
fn the_recursions_run_in_f64_for_f32_frames() {
    let frame = single(&windowed(&speech_like(256, 7)));
    let exact: Vec<f64> = frame.iter().map(|&x| x.into()).collect();
    let config = LpConfig::new(80);
    let ours = config.build_predictor::<f32>(256).unwrap().apply(&frame).unwrap();
    assert_eq!(ours, single(&config.build_predictor::<f64>(256).unwrap().apply(&exact).unwrap()));
}

#[test]
fn a_gaussian_lag_window_has_its_formula() {
    let (frame, mut config) = (windowed(&speech_like(256, 3)), LpConfig::new(12));
    (config.lag_window, config.relative_noise, config.absolute_noise) =
        (LagWindow::Gaussian(0.01), 0.0, 0.0);
    let r: Vec<f64> = lags(3, 12)
        .iter()
        .zip(0..)
        .map(|(r, m)| r * (-0.5 * (0.01 * PI * f64::from(m)).powi(2)).exp())
        .collect();
    assert_close(
        &config.build_predictor(256).unwrap().apply(&frame).unwrap(),
        &predictor(&r),
        13,
        1e-9,
    );
}

#[test]
fn bad_orders_and_warps_are_refused() {
    assert_refused(LpConfig::new(0).build::<f32>(256), &["order = 0", "1 to 255"]);
    assert_refused(MvdrConfig::new(256).build::<f32>(256), &["order = 256", "1 to 255"]);
    assert_refused(
        band_autocorrelation::<f32>(10, 12, true, Extension::Idft),
        &["order = 12", "10 bands"],
    );
    for alpha in [1.0, -1.5, f64::NAN] {
        assert_refused(
            MvdrConfig::new(60).warp(alpha).build::<f32>(256),
            &["warp", "between -1 and 1"],
        );
    }
    assert_refused(MvdrConfig::new(60).warp(0.9999).build::<f32>(256), &["warp = 0.9999", "FFT"]);
}
