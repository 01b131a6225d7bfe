use std::f64::consts::{PI, SQRT_2, TAU};

use cepstra_core::{Result, check};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

/// The low-pass filter h of a wavelet. Its high-pass filter is `g[n] = (−1)ⁿ·h[1−n]`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Wavelet {
    /// Daubechies' minimum-phase filter with this even number of taps.
    Daubechies(#[cfg_attr(feature = "schema", schemars(range(min = 2, max = 64)))] usize),
    /// The Battle-Lemarié filter of splines of this odd degree. It is infinite, and symmetric
    /// about 0.
    BattleLemarie(#[cfg_attr(feature = "schema", schemars(range(min = 1, max = 15)))] usize),
    /// An even number F of taps of your own, from 2 to 1024, at n = 1 − F/2 … F/2.
    Taps(
        #[cfg_attr(feature = "schema", schemars(length(min = 2, max = 1024)))]
        #[cfg_attr(feature = "schema", schemars(inner(range(min = -2, max = 2))))]
        Vec<f64>,
    ),
}

impl Wavelet {
    /// The F taps of h, at n = 1 − F/2 … F/2. An infinite filter gives its middle 256.
    pub fn taps(&self) -> Result<Vec<f64>> {
        match *self {
            Self::Daubechies(taps) => {
                check::require(
                    (2..=64).contains(&taps) && taps.is_multiple_of(2),
                    "wavelet",
                    format_args!("daubechies {taps}"),
                    || "the number of taps must be even, from 2 to 64",
                )?;
                Ok(daubechies(taps))
            }
            Self::BattleLemarie(_) => Ok(inverse_dft(&self.response(512)?, -127..129)),
            Self::Taps(ref taps) => {
                check::require(
                    (2..=1024).contains(&taps.len()) && taps.len().is_multiple_of(2),
                    "wavelet",
                    format_args!("{} taps", taps.len()),
                    || "the number of taps must be even, from 2 to 1024",
                )?;
                taps.iter().try_for_each(|&tap| check::number("wavelet", tap, -2.0..=2.0))?;
                Ok(taps.clone())
            }
        }
    }

    /// H(2πk/`points`) for every k, which is the DFT of h wrapped around `points` samples.
    pub(super) fn response(&self, points: usize) -> Result<Vec<Complex64>> {
        let omegas = (0..points).map(|k| TAU * k as f64 / points as f64);
        if let Self::BattleLemarie(degree) = *self {
            check::require(
                degree <= 15 && !degree.is_multiple_of(2),
                "wavelet",
                format_args!("battle-lemarie {degree}"),
                || "the degree must be odd, from 1 to 15",
            )?;
            let spline = sampled_spline(2 * degree + 1);
            return Ok(omegas.map(|omega| battle_lemarie(degree, &spline, omega).into()).collect());
        }
        let taps = self.taps()?;
        let at = |omega: f64| {
            let delay = Complex64::cis(-omega);
            let from_zero = taps.iter().rev().fold(Complex64::ZERO, |sum, tap| sum * delay + tap);
            from_zero * Complex64::cis(omega * (taps.len() / 2 - 1) as f64)
        };
        Ok(omegas.map(at).collect())
    }
}

/// H = √2·((1 + z⁻¹)/2)ᴺ·Q with |Q|² = Σ_{k<N} C(N−1+k, k)·sin²ᵏ(ω/2). The minimum phase of Q
/// comes from its cepstrum, which stays accurate at lengths where the polynomial's roots do not.
fn daubechies(taps: usize) -> Vec<f64> {
    const GRID: usize = 256;
    let moments = taps / 2;
    let log_magnitude = |omega: f64| {
        let y = (omega / 2.0).sin().powi(2);
        let sum = (1..moments)
            .rev()
            .fold(1.0, |sum, k| 1.0 + sum * y * (moments - 1 + k) as f64 / k as f64);
        0.5 * sum.ln()
    };
    let cosines: Vec<f64> =
        (0..4 * GRID).map(|i| (PI * i as f64 / (2 * GRID) as f64).cos()).collect();
    let logs: Vec<f64> =
        (0..GRID).map(|i| log_magnitude(PI * (i as f64 + 0.5) / GRID as f64)).collect();
    let quefrency = |n: usize| {
        logs.iter()
            .enumerate()
            .map(|(i, log)| log * cosines[n * (2 * i + 1) % (4 * GRID)])
            .sum::<f64>()
            * 2.0
            / GRID as f64
    };
    let cepstrum: Vec<f64> = (1..GRID / 2).map(quefrency).collect();

    let at = |k: usize| {
        let omega = TAU * k as f64 / taps as f64;
        let delay = Complex64::cis(-omega);
        let phase = cepstrum.iter().rev().fold(Complex64::ZERO, |sum, c| (sum + c) * delay).im;
        SQRT_2
            * ((1.0 + delay) / 2.0).powi(moments as i32)
            * Complex64::new(log_magnitude(omega), phase).exp()
    };
    inverse_dft(&(0..taps).map(at).collect::<Vec<_>>(), 0..taps as i32)
}

/// H(ω) = √2·cos^(d+1)(ω/2)·√(B(ω)/B(2ω)), where B is the spectrum of `spline`.
fn battle_lemarie(degree: usize, spline: &[f64], omega: f64) -> f64 {
    let middle = (spline.len() / 2) as f64;
    let spectrum = |omega: f64| {
        spline
            .iter()
            .zip(0..)
            .map(|(b, k)| b * ((f64::from(k) - middle) * omega).cos())
            .sum::<f64>()
    };
    SQRT_2
        * (omega / 2.0).cos().powi(degree as i32 + 1)
        * (spectrum(omega) / spectrum(2.0 * omega)).sqrt()
}

/// The B-spline of odd `degree` at the integers, times `degree`!: the Eulerian numbers.
fn sampled_spline(degree: usize) -> Vec<f64> {
    (2..=degree).fold(vec![1.0], |row, n| {
        let at = |k: usize| row.get(k).copied().unwrap_or(0.0);
        (0..n).map(|k| (k + 1) as f64 * at(k) + (n - k) as f64 * at(k.wrapping_sub(1))).collect()
    })
}

fn inverse_dft(spectrum: &[Complex64], times: std::ops::Range<i32>) -> Vec<f64> {
    let len = spectrum.len() as f64;
    let at = |n: i32| {
        let turn = Complex64::cis(TAU * f64::from(n) / len);
        spectrum.iter().rev().fold(Complex64::ZERO, |sum, value| sum * turn + value).re / len
    };
    times.map(at).collect()
}
