//! What is done to the recordings before they are tested.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use cepstra_eval::Noise;
use cepstra_io::{Entry, Source};

use crate::corpus::{Corpus, load};
use crate::options::Options;

#[derive(Clone)]
pub struct Condition {
    /// The noise's name, or `clean`.
    pub noise_name: String,
    pub noise: Option<(Noise, f64)>,
    /// The channel's name and impulse response.
    pub channel: Option<(String, Arc<[f32]>)>,
    seed: u64,
}

impl Condition {
    pub fn snr_db(&self) -> Option<f64> {
        self.noise.as_ref().map(|&(_, snr_db)| snr_db)
    }

    pub fn is_clean(&self) -> bool {
        self.noise.is_none() && self.channel.is_none()
    }

    pub fn title(&self) -> String {
        let noise = self.snr_db().map(|snr_db| format!("{} {snr_db} dB", self.noise_name));
        let parts: Vec<String> =
            self.channel.iter().map(|(name, _)| name.clone()).chain(noise).collect();
        if parts.is_empty() { "clean".into() } else { parts.join(" + ") }
    }

    /// A clip in this condition. Every front-end, and every SNR, gets the same noise for a clip.
    pub fn apply(&self, corpus: &Corpus, clip: usize) -> Result<Vec<f32>> {
        let samples = match &self.channel {
            Some((_, response)) => cepstra_eval::convolve(&corpus.clips[clip], response)?,
            None => corpus.clips[clip].clone(),
        };
        let seed = self.seed.rotate_left(32) ^ clip as u64;
        Ok(match &self.noise {
            Some((noise, snr_db)) => noise.add_to(&samples, corpus.sample_rate, *snr_db, seed)?,
            None => samples,
        })
    }
}

/// Clean speech first, then the channel alone, then each noise at each SNR.
pub fn list(options: &Options, corpus: &Corpus) -> Result<Vec<Condition>> {
    let recording = |path: &Path| {
        let entry = Entry::new(Source::File(path.to_owned()));
        let samples = load(&entry, Some(corpus.sample_rate), &corpus.read_options)?.samples;
        ensure!(samples.iter().any(|&x| x != 0.0), "{} is silent", path.display());
        Ok((
            path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
            Arc::<[f32]>::from(samples),
        ))
    };
    let clean =
        Condition { noise_name: "clean".into(), noise: None, channel: None, seed: options.seed };
    let base = Condition {
        channel: options.impulse_response.as_deref().map(recording).transpose()?,
        ..clean.clone()
    };
    let mut conditions = if base.is_clean() { vec![clean] } else { vec![clean, base.clone()] };

    // With no labels, clean speech alone has nothing to measure.
    let needs_noise = !options.snr.is_empty() || corpus.truth.is_none() && base.is_clean();
    let names = if options.noise.is_empty() && needs_noise {
        &["white".to_owned()][..]
    } else {
        &options.noise
    };
    for name in names.iter().filter(|name| *name != "clean") {
        let (noise_name, noise) = match name.as_str() {
            "white" => (name.clone(), Noise::White),
            "pink" => (name.clone(), Noise::Pink),
            "car" => (name.clone(), Noise::Car),
            path => recording(path.as_ref())
                .map(|(name, samples)| (name, Noise::Recording(samples)))
                .context("--noise takes white, pink, car or an audio file")?,
        };
        let is_taken = conditions.iter().any(|condition| condition.noise_name == noise_name);
        let noise_name = if is_taken { name.clone() } else { noise_name };
        for &snr_db in if options.snr.is_empty() { &[10.0][..] } else { &options.snr } {
            let condition = Condition {
                noise_name: noise_name.clone(),
                noise: Some((noise.clone(), snr_db)),
                ..base.clone()
            };
            ensure!(
                conditions.iter().all(|other| other.title() != condition.title()),
                "the condition {} is asked for twice",
                condition.title()
            );
            condition.apply(corpus, 0)?;
            conditions.push(condition);
        }
    }
    Ok(conditions)
}
