use std::f64::consts::TAU;

use cepstra_eval::*;
use cepstra_testkit::signals::{single, speech_like};
use cepstra_testkit::{assert_close, assert_refused};

fn added(noise: &Noise, signal: &[f32], snr_db: f64, seed: u64) -> Vec<f64> {
    noise
        .add_to(signal, 16_000, snr_db, seed)
        .unwrap()
        .iter()
        .zip(signal)
        .map(|(noisy, clean)| f64::from(noisy - clean))
        .collect()
}

#[test]
fn noise_has_its_exact_snr_and_follows_its_seed() {
    let signal = single(&speech_like(5000, 1));
    let energy: f64 = signal.iter().map(|&x| f64::from(x * x)).sum();
    for noise in [
        Noise::White,
        Noise::Pink,
        Noise::Car,
        Noise::Rumble,
        Noise::Recording(single(&speech_like(700, 2)).into()),
    ] {
        for snr_db in [-5.0, 20.0] {
            assert_close(
                &[10.0
                    * (energy
                        / added(&noise, &signal, snr_db, 1).iter().map(|x| x * x).sum::<f64>())
                    .log10()],
                &[snr_db],
                1,
                1e-5,
            );
        }
        assert!(
            added(&noise, &signal, 0.0, 1) == added(&noise, &signal, 0.0, 1)
                && added(&noise, &signal, 0.0, 1) != added(&noise, &signal, 0.0, 2)
        );
    }
    assert_refused(Noise::Recording([0.0; 9].into()).add_to(&signal, 16_000, 0.0, 1), &["silent"]);
}

#[test]
fn each_noise_has_its_slope() {
    // The last is from SciPy's `butter(2, 60, fs=16000)`.
    let falls =
        [(Noise::White, 0.0), (Noise::Pink, 6.02), (Noise::Car, 11.66), (Noise::Rumble, 24.95)];
    for (noise, fall_db) in falls {
        let samples = added(&noise, &[0.1; 512 * 800], 0.0, 1);
        let level = |hz: f64| {
            let windowed = |block: &[f64], part: fn(f64) -> f64| {
                block
                    .iter()
                    .zip(0..)
                    .map(|(x, n)| {
                        x * (1.0 - (TAU * f64::from(n) / 512.0).cos())
                            * part(TAU * hz * f64::from(n) / 16e3)
                    })
                    .sum::<f64>()
            };
            10.0 * samples
                .chunks(512)
                .map(|block| windowed(block, f64::cos).powi(2) + windowed(block, f64::sin).powi(2))
                .sum::<f64>()
                .log10()
        };
        assert_close(&[level(500.0) - level(2000.0)], &[fall_db], 1, 0.7);
    }
}

#[test]
fn a_channel_keeps_the_timing_of_its_largest_tap() {
    assert_close(
        &convolve(&[1.0, 0.0, 0.0, 2.0], &[0.1, -1.0, 0.5]).unwrap(),
        &[-1.0, 0.5, 0.2, -2.0],
        4,
        1e-6,
    );
}

#[test]
fn deviations_are_their_definitions() {
    let (clean, noisy) = (
        Features::new(vec![1.0, 3.0, 3.0, -4.0], 2).unwrap(),
        Features::new(vec![1.4, 3.3, 3.0, -4.4], 2).unwrap(),
    );
    let (mut bands, mut cepstra) = (BandDeviation::default(), CepstralDeviation::default());
    bands.add(&clean, &noisy).and(cepstra.add(&clean, &noisy)).unwrap();
    assert_close(&[bands.decibels()[0], cepstra.decibels()[1]], &[-10.0, -20.0], 2, 1e-4);
}
