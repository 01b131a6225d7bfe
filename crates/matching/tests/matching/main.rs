//! Searches for configurations that are known, in one program to keep linking short.

mod bad_input;
mod found;
mod inexact;

use cepstra_features::{Config, Extractor, Features, Preset};
use cepstra_matching::{Match, Options, find};
use cepstra_testkit::signals::noise;

const RATE: u32 = 16_000;

/// The sample sentence over faint noise, as a room would give it.
fn speech() -> Vec<f64> {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../samples/synthetic-speech.wav");
    let samples = hound::WavReader::open(path).unwrap().into_samples::<i16>();
    let samples = Vec::from_iter(samples.map(|sample| f64::from(sample.unwrap()) / 32_768.0));
    samples.iter().zip(noise(samples.len(), 1)).map(|(x, noise)| x + 1e-3 * noise).collect()
}

/// Other sounds of another length, with loud ends.
fn other_speech() -> Vec<f64> {
    speech()[7_000..38_123].iter().rev().map(|x| 0.7 * x).collect()
}

/// A preset with `key=value` changes, separated by spaces.
fn changed(preset: Preset, changes: &str) -> Config {
    let mut config = preset.config();
    for (key, value) in changes.split_whitespace().map(|change| change.split_once('=').unwrap()) {
        config.set(key, value).unwrap();
    }
    config
}

fn extract(config: &Config, samples: &[f64]) -> Features<f64> {
    Extractor::new(config, RATE).unwrap().extract(samples).unwrap()
}

/// Each value as `edit` gives it from its frame, its column and itself.
fn edited(features: &Features<f64>, edit: impl Fn(usize, usize, f64) -> f64) -> Features<f64> {
    let width = features.values_per_frame();
    let values = features.as_slice().iter().enumerate();
    Features::new(values.map(|(i, &value)| edit(i / width, i % width, value)).collect(), width)
        .unwrap()
}

/// Options whose limit a slow machine will not reach.
fn unhurried() -> Options {
    let mut options = Options::default();
    options.time_limit = std::time::Duration::from_secs(3600);
    options
}

fn search(theirs: &Features<f64>) -> Match {
    find(&speech(), RATE, theirs, &unhurried(), &()).unwrap()
}

/// The same with no other rates, which are most of the work when nothing matches.
fn search_at(rate: u32, theirs: &Features<f64>) -> Match {
    let mut options = unhurried();
    options.resample = Some(rate);
    find(&speech(), RATE, theirs, &options, &()).unwrap()
}

fn settings(found: &Match) -> Vec<String> {
    found.changes.iter().map(|change| format!("{}={}", change.key, change.value)).collect()
}

fn unsettled(found: &Match) -> Vec<&str> {
    found.unsettled.iter().map(|own| own.key.as_str()).collect()
}
