//! What is done to the recordings before they are trained on or tested.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use cepstra_eval::Noise;
use cepstra_io::ReadOptions;

use crate::corpus::{Corpus, at_rate};
use crate::options::Options;
use crate::results::Condition;

/// A condition, with what it takes to bring it about.
#[derive(Clone)]
pub struct Distortion {
    pub condition: Condition,
    noise: Option<Noise>,
    response: Option<Arc<[f32]>>,
    seed: u64,
}

impl Distortion {
    fn none(seed: u64) -> Self {
        let condition = Condition { noise: "clean".into(), snr_db: None, impulse_response: None };
        Self { condition, noise: None, response: None, seed }
    }

    pub fn is_clean(&self) -> bool {
        self.noise.is_none() && self.response.is_none()
    }

    /// A clip in this condition, at `rate`. Every front-end gets the same noise for a clip.
    pub fn apply(&self, corpus: &Corpus, clip: usize, rate: u32) -> Result<Vec<f32>> {
        let mut samples = match &self.response {
            Some(response) => cepstra_eval::convolve(&corpus.samples[clip], response)?,
            None => corpus.samples[clip].clone(),
        };
        if let (Some(noise), Some(snr_db)) = (&self.noise, self.condition.snr_db) {
            let seed = self.seed.rotate_left(32) ^ clip as u64;
            samples = noise.add_to(&samples, corpus.sample_rate, snr_db, seed)?;
        }
        Ok(cepstra_io::resample(&samples, corpus.sample_rate, rate)?)
    }
}

/// Clean speech first, then the channel alone, then each noise at each SNR.
pub fn for_tests(options: &Options, corpus: &Corpus, has_labels: bool) -> Result<Vec<Distortion>> {
    let mut base = Distortion::none(options.seed);
    let mut all = vec![base.clone()];
    if let Some(path) = &options.impulse_response {
        let (name, response) = recording(path, options, corpus)?;
        base.condition.impulse_response = Some(name);
        base.response = Some(response);
        all.push(base.clone());
    }
    // With no labels, clean speech alone has nothing to measure.
    let needs_noise = !options.snr.is_empty() || !has_labels && base.is_clean();
    let white = ["white".to_owned()];
    let names = if options.noise.is_empty() && needs_noise { &white[..] } else { &options.noise };
    let snrs = if options.snr.is_empty() { &[10.0][..] } else { &options.snr };
    all.extend(in_noises(&base, names, snrs, options, corpus).context("`Options::noise`")?);
    Ok(all)
}

/// Each training noise at each SNR, with draws that no other condition has.
pub fn for_training(options: &Options, corpus: &Corpus) -> Result<Vec<Distortion>> {
    if !options.trains_in_noise() {
        return Ok(Vec::new());
    }
    let white = ["white".to_owned()];
    let names = if options.train_noise.is_empty() { &white[..] } else { &options.train_noise };
    let snrs = if options.train_snr.is_empty() { &[15.0, 5.0][..] } else { &options.train_snr };
    let base = Distortion::none(options.seed);
    let mut all =
        in_noises(&base, names, snrs, options, corpus).context("`Options::train_noise`")?;
    for (distortion, number) in all.iter_mut().zip(1_u64..) {
        distortion.seed ^= number << 20;
    }
    Ok(all)
}

fn in_noises(
    base: &Distortion,
    names: &[String],
    snrs: &[f64],
    options: &Options,
    corpus: &Corpus,
) -> Result<Vec<Distortion>> {
    let mut all: Vec<Distortion> = Vec::new();
    for name in names.iter().filter(|name| *name != "clean") {
        let (short_name, noise) = noise_named(name, options, corpus)?;
        let is_taken = all.iter().chain([base]).any(|other| other.condition.noise == short_name);
        for &snr_db in snrs {
            let mut distortion = Distortion { noise: Some(noise.clone()), ..base.clone() };
            distortion.condition.noise = if is_taken { name.clone() } else { short_name.clone() };
            distortion.condition.snr_db = Some(snr_db);
            ensure!(
                all.iter().all(|other| other.condition != distortion.condition),
                "the condition {} is asked for twice",
                distortion.condition.title()
            );
            distortion.apply(corpus, 0, corpus.sample_rate)?;
            all.push(distortion);
        }
    }
    Ok(all)
}

fn noise_named(name: &str, options: &Options, corpus: &Corpus) -> Result<(String, Noise)> {
    let noise = match name {
        "white" => Noise::White,
        "pink" => Noise::Pink,
        "car" => Noise::Car,
        "rumble" => Noise::Rumble,
        path => {
            let (name, samples) = recording(path.as_ref(), options, corpus)
                .context("a noise is white, pink, car, rumble or an audio file")?;
            return Ok((name, Noise::Recording(samples)));
        }
    };
    Ok((name.into(), noise))
}

/// A file's short name, and its samples at the corpus's rate.
fn recording(path: &Path, options: &Options, corpus: &Corpus) -> Result<(String, Arc<[f32]>)> {
    let mut reading = ReadOptions::default();
    reading.ffmpeg = options.ffmpeg;
    reading.corrections = options.corrections;
    let audio = at_rate(cepstra_io::load_with(path, &reading)?, Some(corpus.sample_rate))?;
    ensure!(audio.samples.iter().any(|&x| x != 0.0), "{} is silent", path.display());
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok((name, audio.samples.into()))
}
