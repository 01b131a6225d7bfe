//! The samples, at any rate that a tool may have taken them to.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use cepstra_features::{Auto, Config, Resampler};

pub struct Recording {
    pub rate: u32,
    samples: Arc<Vec<f64>>,
    resampled: Mutex<BTreeMap<u32, Arc<Vec<f64>>>>,
}

impl Recording {
    pub fn new(samples: &[f64], rate: u32) -> Self {
        Self { rate, samples: samples.to_vec().into(), resampled: Mutex::default() }
    }

    pub fn samples(&self) -> &[f64] {
        &self.samples
    }

    pub fn seconds(&self) -> f64 {
        self.samples.len() as f64 / f64::from(self.rate)
    }

    /// The largest magnitude.
    pub fn peak(&self) -> f64 {
        self.samples.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
    }

    /// The time of the first sample that comes within 20 dB of the loudest.
    pub fn onset(&self) -> f64 {
        let peak = self.peak();
        let first = self.samples.iter().position(|sample| sample.abs() >= 0.1 * peak);
        first.unwrap_or(0) as f64 / f64::from(self.rate)
    }

    /// The start of the recording, for at most this long.
    pub fn head(&self, seconds: f64) -> Self {
        let len = (seconds * f64::from(self.rate)) as usize;
        Self::new(&self.samples[..len.min(self.samples.len())], self.rate)
    }

    /// The rate at which `config` would analyse it.
    pub fn rate_for(&self, config: &Config) -> u32 {
        match (config.signal.sample_rate, config.signal.highest_rate) {
            (Auto::Is(rate), _) => rate,
            (_, Auto::Is(highest)) => self.rate.min(highest),
            _ => self.rate,
        }
    }

    /// The number of samples at `rate`.
    pub fn len_at(&self, rate: u32) -> usize {
        (self.samples.len() as u64 * u64::from(rate)).div_ceil(self.rate.into()) as usize
    }

    pub fn at(&self, rate: u32) -> Option<Arc<Vec<f64>>> {
        if rate == self.rate {
            return Some(Arc::clone(&self.samples));
        }
        let mut resampled = self.resampled.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(samples) = resampled.get(&rate) {
            return Some(Arc::clone(samples));
        }
        let samples = resample(&self.samples, self.rate, rate)?;
        Some(Arc::clone(resampled.entry(rate).or_insert(samples.into())))
    }

    pub fn in_f32(&self, rate: u32) -> Option<Vec<f32>> {
        Some(self.at(rate)?.iter().map(|&sample| sample as f32).collect())
    }

    /// The same without the frequencies that a rate of about this many Hz cannot hold.
    pub fn narrowed(&self, rate: f64) -> Option<Self> {
        // A round rate keeps the resampler small.
        let rate = (rate / 100.0).round() as u32 * 100;
        let mut samples = resample(&resample(&self.samples, self.rate, rate)?, rate, self.rate)?;
        samples.truncate(self.samples.len());
        Some(Self::new(&samples, self.rate))
    }
}

fn resample(samples: &[f64], from: u32, to: u32) -> Option<Vec<f64>> {
    let mut resampled = Vec::new();
    let mut resampler = Resampler::new(from, to).ok()?;
    resampler.push(samples, &mut resampled).ok()?;
    resampler.finish(&mut resampled);
    Some(resampled)
}
