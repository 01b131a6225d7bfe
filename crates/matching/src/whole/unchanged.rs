//! Presets as they are, which is what many people ran.

use cepstra_features::{Auto, Config, Tap};
use rayon::prelude::*;

use crate::answer::nearest::Base;
use crate::budget::Budget;
use crate::numbers::{correlation, median};
use crate::parts::Parts;
use crate::recording::Recording;
use crate::theirs::target::{Target, columns};
use crate::usual;
use crate::whole::candidate::{Candidate, Trial};
use crate::whole::clip::Clip;

/// The bases that give the shape of a target. `head` is the start of the recording.
pub fn unchanged<'a, 'b>(
    bases: impl Iterator<Item = &'b Base>,
    resample: Option<u32>,
    recording: &'a Recording,
    head: &Recording,
    targets: &'a [Target],
    budget: Budget<'a>,
) -> Vec<Candidate<'a>> {
    let measure = |config: &Config, target: &'a Target| {
        let is_linear = target.may_be_linear && matches!(config.output, Tap::Spectrum | Tap::Bands);
        let clip = Clip { recording, target, is_linear, budget };
        if head.seconds() < recording.seconds() && !starts_alike(&clip, config, head)? {
            return None;
        }
        Some(Candidate { trial: Trial::new(&clip, config.clone())?, clip })
    };
    let on_each = |config| targets.iter().filter_map(move |target| measure(config, target));
    let mut configs = at_likely_rates(bases, resample, recording.rate);
    configs.extend(Vec::from_iter(configs.iter().filter_map(truncated)));
    configs.par_iter().flat_map_iter(on_each).collect()
}

/// A model's own tools cut the long clips that its preset keeps.
fn truncated(config: &Config) -> Option<Config> {
    let mut cut = config.clone();
    cut.truncate().ok().map(|()| cut).filter(|cut| cut != config)
}

/// Toolkits' presets come again at other rates, since their users resample.
fn at_likely_rates<'a>(
    bases: impl Iterator<Item = &'a Base>,
    resample: Option<u32>,
    own_rate: u32,
) -> Vec<Config> {
    let at = |base: &Base, rate| base.config.with(|own| own.signal.sample_rate = Auto::Is(rate));
    if let Some(rate) = resample {
        return bases.map(|base| at(base, rate)).collect();
    }
    let mut configs = Vec::new();
    let mut resampled = Vec::new();
    for base in bases {
        configs.push(base.config.clone());
        let is_toolkit = base.preset.is_none_or(|preset| preset.family() == "toolkit");
        if is_toolkit && base.config.signal.sample_rate == Auto::Auto {
            let others = usual::RATES.into_iter().filter(|&rate| rate != own_rate);
            resampled.extend(others.map(|rate| at(base, rate)));
        }
    }
    [configs, resampled].concat()
}

/// Whether the columns follow theirs at the start of a long recording. It saves a run on the whole.
fn starts_alike(clip: &Clip, config: &Config, head: &Recording) -> Option<bool> {
    let mut extractor = clip.extractor(config)?;
    clip.budget.spend()?;
    let ours = extractor.extract(&head.at(extractor.sample_rate())?).ok()?;
    let target = clip.target;
    let is_usable = |frame: &usize| {
        extractor.frame_time(*frame) < head.seconds() - 0.5 && !target.is_held_out(*frame)
    };
    let frames = Vec::from_iter((0..ours.frame_count().min(target.sounding)).filter(is_usable));
    let pairs = columns(&ours, &frames).into_iter().zip(columns(&target.features, &frames));
    Some(median(pairs.map(|(ours, theirs)| correlation(&ours, &theirs))) > 0.995)
}
