use std::f64::consts::{PI, SQRT_2, TAU};
use std::sync::Arc;

use cepstra_core::{Error, Result, check};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, StandardNormal};

use crate::channel::shape_spectrum;

/// A kind of additive noise.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Noise {
    /// Gaussian, with a flat spectrum.
    White,
    /// Gaussian, with power that falls as 1/f from 20 Hz, and none below.
    Pink,
    /// Gaussian through a one-pole low-pass at 100 Hz, like the noise in a car.
    Car,
    /// A recording at the signal's rate, looped from a seeded start.
    Recording(Arc<[f32]>),
    /// Gaussian through a second-order Butterworth low-pass at 60 Hz: nearly all below speech.
    Rumble,
}

impl Noise {
    /// `signal` plus this noise, scaled so that their powers over the whole clip differ by exactly
    /// `snr_db`. Digital silence has no power to measure against, and stays as it is.
    ///
    /// The result is as long as `signal`, and is not clipped. The same `seed` gives the same noise.
    ///
    /// # Errors
    ///
    /// - [`Error::Parameter`] if the rate is out of range, `snr_db` is not from −100 to 200, or the
    ///   noise is a silent recording.
    /// - [`Error::Sample`] if a sample of the signal or the noise is NaN, infinite or beyond ±10¹².
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_eval::Noise;
    ///
    /// // The signal has a power of 0.25, so noise 10 dB below it has 0.025.
    /// let noisy = Noise::White.add_to(&[0.5; 1000], 16_000, 10.0, 1)?;
    /// let power = noisy.iter().map(|x| (x - 0.5).powi(2)).sum::<f32>() / 1000.0;
    /// assert!((power - 0.025).abs() < 1e-6);
    /// # Ok::<(), cepstra_eval::Error>(())
    /// ```
    pub fn add_to(
        &self,
        signal: &[f32],
        sample_rate: u32,
        snr_db: f64,
        seed: u64,
    ) -> Result<Vec<f32>> {
        check::sample_rate(sample_rate).and(check::samples(signal))?;
        check::number("snr", snr_db, -100.0..=200.0)?;
        let energy = |values: &[f32]| values.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>();
        if energy(signal) == 0.0 {
            return Ok(signal.to_vec());
        }
        let noise = self.draw(signal.len(), sample_rate.into(), seed)?;
        let gain = (energy(signal) / energy(&noise) / 10_f64.powf(snr_db / 10.0)).sqrt();
        Ok(signal
            .iter()
            .zip(noise)
            .map(|(&x, noise)| (f64::from(x) + gain * f64::from(noise)) as f32)
            .collect())
    }

    fn draw(&self, len: usize, rate: f64, seed: u64) -> Result<Vec<f32>> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut white = |len| StandardNormal.sample_iter(&mut rng).take(len).collect::<Vec<f32>>();
        Ok(match self {
            Self::White => white(len),
            Self::Pink => {
                let size = len.next_power_of_two().max(1024);
                let gain = |bin: usize| {
                    Some(bin as f64 * rate / size as f64)
                        .filter(|&hz| hz >= 20.0)
                        .map_or(0.0, |hz| hz.powf(-0.5) as f32)
                };
                let mut pink = shape_spectrum(&white(size), size, |bin| gain(bin).into());
                pink.truncate(len);
                pink
            }
            Self::Car => {
                // The filter settles before the clip starts.
                let (pole, settling, mut state) =
                    ((-TAU * 100.0 / rate).exp() as f32, rate as usize / 50, 0.0);
                let mut rumble = white(settling + len);
                for value in &mut rumble {
                    state = pole * state + *value;
                    *value = state;
                }
                rumble.split_off(settling)
            }
            Self::Rumble => {
                let settling = rate as usize / 10;
                butterworth(&white(settling + len), 60.0 / rate).split_off(settling)
            }
            Self::Recording(samples) => {
                let start = rng.random_range(0..samples.len().max(1));
                let looped = || samples[start..].iter().chain(samples.iter().cycle()).copied();
                // Starting on a sound keeps the excerpt from being all digital silence.
                let silent =
                    looped().take(samples.len()).position(|x| x != 0.0).ok_or_else(|| {
                        Error::parameter("noise", "a silent recording", "it must have some sound")
                    })?;
                let excerpt: Vec<f32> = looped().skip(silent).take(len).collect();
                check::samples(&excerpt)?;
                excerpt
            }
        })
    }
}

/// The bilinear transform of 1/(s² + √2·s + 1), with its corner at this share of the sample rate.
fn butterworth(signal: &[f32], corner: f64) -> Vec<f32> {
    let k = (PI * corner).tan();
    let a = [1.0 + SQRT_2 * k + k * k, 2.0 * (k * k - 1.0), 1.0 - SQRT_2 * k + k * k];
    let mut past = [0.0; 2];
    let step = |&x: &f32| {
        let w = (f64::from(x) - a[1] * past[0] - a[2] * past[1]) / a[0];
        let y = k * k * (w + 2.0 * past[0] + past[1]);
        past = [w, past[0]];
        y as f32
    };
    signal.iter().map(step).collect()
}
