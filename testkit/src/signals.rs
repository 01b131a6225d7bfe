//! Seeded test signals.

use std::f64::consts::{PI, TAU};

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

/// Uniform noise in [−0.5, 0.5).
pub fn noise(len: usize, seed: u64) -> Vec<f64> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    (0..len).map(|_| rng.random::<f64>() - 0.5).collect()
}

/// A cosine of amplitude 1.
pub fn tone(len: usize, hz: f64, rate: f64) -> Vec<f64> {
    (0..len).map(|n| (TAU * hz * n as f64 / rate).cos()).collect()
}

/// `signal` through a two-pole resonator.
pub fn resonate(signal: &[f64], hz: f64, bandwidth: f64, rate: f64) -> Vec<f64> {
    let radius = (-PI * bandwidth / rate).exp();
    let (first, second) = (2.0 * radius * (TAU * hz / rate).cos(), -radius * radius);
    let mut past = [0.0; 2];
    let step = |x: &f64| {
        past = [x + first * past[0] + second * past[1], past[0]];
        past[0]
    };
    signal.iter().map(step).collect()
}

/// Noise with two formants, well within [−1, 1).
pub fn speech_like(len: usize, seed: u64) -> Vec<f64> {
    let formants = resonate(&resonate(&noise(len, seed), 600.0, 200.0, 16e3), 2200.0, 300.0, 16e3);
    formants.iter().map(|x| 0.01 * x).collect()
}

/// The same values in `f32`.
pub fn single(signal: &[f64]) -> Vec<f32> {
    signal.iter().map(|&x| x as f32).collect()
}
