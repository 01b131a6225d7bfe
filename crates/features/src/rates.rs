//! The sample rate that a front-end runs at.

use cepstra_core::{Error, Result, Sample, SamplePeriod};

use crate::{Config, Extractor};

/// Builds `config` at some usual rate, so that one that suits none is refused before any work.
pub fn build_at_any_rate(config: &Config) -> Result<Extractor<f32>> {
    let at = |rate| match Extractor::new(config, rate) {
        Err(Error::SampleRate { suggested, .. }) => Extractor::new(config, suggested),
        built => built,
    };
    let others = [8_000, 22_050, 44_100, 48_000, 192_000, 1_000];
    at(16_000).or_else(|error| others.into_iter().find_map(|rate| at(rate).ok()).ok_or(error))
}

/// Builds `config` at `rate` if it can run there, and otherwise at a rate that suits it, with a note
/// if the rate is changed or taken to be another.
pub fn build_near<T: Sample>(config: &Config, rate: u32) -> Result<(Extractor<T>, Option<String>)> {
    let (other_rate, reason) = match Extractor::new(config, rate) {
        Ok(extractor) => return Ok((extractor, overridden_rate(config, rate))),
        Err(Error::SampleRate { suggested, reason, .. }) => (suggested, reason),
        Err(error) => return Err(error),
    };
    let mut note = format!("resampled from {rate} to {other_rate} Hz, because {reason}");
    note.extend(overridden_rate(config, other_rate).map(|more| format!("; {more}")));
    Ok((Extractor::new(config, other_rate)?, Some(note)))
}

/// A note, if `config` takes audio at `rate` to have another.
pub fn overridden_rate(config: &Config, rate: u32) -> Option<String> {
    let taken = config.frame.sample_period.rate_for_lengths(rate).round();
    let reason = match config.frame.sample_period {
        SamplePeriod::Hz(_) => "frame.sample_period says so; \"exact\"",
        _ => "SOURCERATE overrides the rate, as in HCopy; frame.sample_period = \"htk\"",
    };
    (taken != f64::from(rate)).then(|| {
        format!(
            "audio at {rate} Hz is analysed as if it had {taken} Hz, because {reason} follows the audio"
        )
    })
}
