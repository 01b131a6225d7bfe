//! The preset, or the user's own configuration, with the fewest changes that fit as well as a
//! trial.

use std::mem::discriminant;

use cepstra_features::cepstrum::{LogConfig, LogUnit, Moments};
use cepstra_features::{Auto, Config, Length, Preset};
use rayon::prelude::*;

use crate::answer::keys::{Setting, applied, differences};
use crate::numbers::{first_good, rounded};
use crate::parts::Parts;
use crate::usual;
use crate::whole::candidate::Trial;
use crate::whole::clip::{Clip, Misfit};

/// Only this many of the bases that look nearest are tried key by key.
const TRIED: usize = 6;

/// Keys that often differ and yet change nothing.
const OFTEN_IDLE: [&str; 9] = [
    "allow_empty",
    "floor",
    "dynamic_range_db",
    "padding",
    "fft_size",
    "high_hz",
    "sample_rate",
    "scale",
    "variance_floor",
];

/// A configuration to give changes from.
pub struct Base {
    /// None for the user's own.
    pub preset: Option<Preset>,
    pub config: Config,
}

#[derive(Clone)]
pub struct Nearest<'a> {
    pub base: &'a Base,
    pub changes: Vec<Setting>,
    pub config: Config,
}

impl Base {
    pub fn own(config: &Config) -> Self {
        Self { preset: None, config: config.clone() }
    }

    /// Other tools' first, as they are what people compare with.
    pub fn presets() -> Vec<Self> {
        let mut presets = Preset::ALL.to_vec();
        presets.sort_by_key(|preset| !["toolkit", "model"].contains(&preset.family()));
        presets
            .into_par_iter()
            .map(|preset| Self { preset: Some(preset), config: preset.config() })
            .collect()
    }
}

pub fn nearest<'a>(clip: &Clip, trial: &Trial, bases: &'a [Base]) -> Option<Nearest<'a>> {
    let bound = trial.misfit.with_slack();
    let Some((recording, target)) = clip.stand_in(&trial.config) else {
        return among(clip, &trial.config, bound, bases);
    };
    let short = Clip { recording: &recording, target: &target, ..*clip };
    let on_start = among(&short, &trial.config, Misfit::NONE, bases)?;
    if clip.misfit(&on_start.config).is_some_and(|misfit| misfit.is_within(bound)) {
        return Some(on_start);
    }
    among(clip, &trial.config, bound, std::slice::from_ref(on_start.base))
}

fn among<'a>(
    clip: &Clip,
    wanted: &Config,
    bound: Misfit,
    bases: &'a [Base],
) -> Option<Nearest<'a>> {
    let may_have_range = bases.len() == 1 || could_have_range(wanted);
    let fits = |config: &Config| {
        (may_have_range || !has_range(config))
            && clip.misfit(config).is_some_and(|misfit| misfit.is_within(bound))
    };
    let rate = clip.recording.rate_for(wanted);
    // With a window that starts at 0, the two kinds of pre-emphasis are one.
    let swapped = wanted.with(Config::swap_pre_emphasis);
    let forms =
        if swapped != *wanted && fits(&swapped) { vec![wanted, &swapped] } else { vec![wanted] };

    let unreduced = |base: &'a Base| {
        let changes = forms
            .iter()
            .map(|form| differences(&base.config, &in_units_of(form, &base.config, rate)));
        let changes = changes.min_by_key(Vec::len)?;
        Some(Nearest { base, config: applied(&base.config, &changes)?, changes })
    };
    let weight =
        |(key, _): &Setting| if OFTEN_IDLE.iter().any(|idle| key.ends_with(idle)) { 1 } else { 3 };
    let is_of_a_kind = |base: &&Base| {
        let output = base.config.output;
        base.preset.is_none() || output.leads_to_cepstra() || output == wanted.output
    };
    let all: Vec<Nearest> = bases.par_iter().filter(is_of_a_kind).filter_map(unreduced).collect();
    let mut ranked = Vec::from_iter(all.into_iter().enumerate());
    ranked.sort_by_key(|(_, own)| own.changes.iter().map(weight).sum::<usize>());
    ranked.truncate(TRIED);
    ranked.sort_by_key(|(place, _)| *place);

    let cost = |own: &Nearest| own.changes.len() as f64 + oddness(own, wanted);
    first_good(ranked.into_par_iter().map(|(_, own)| reduced(own, &fits)).collect(), 0.0, cost)
}

fn has_range(config: &Config) -> bool {
    config.log().is_some_and(|log| log.dynamic_range_db != Auto::Auto)
}

/// Tools limit the range only of decibels, so a preset's range is not kept beside another
/// logarithm.
fn could_have_range(config: &Config) -> bool {
    let hides_unit = config.normalise.moments == Moments::MeanVar && config.dct().is_some();
    let is_decibels = |log: &LogConfig| (hides_unit || log.unit != LogUnit::Ln) && log.add == 0.0;
    has_range(config) || config.log().is_some_and(is_decibels)
}

/// What a preset keeps that this clip does not show, in units of a change. A model's fixed rate or
/// length holds for this clip by chance, and a step that is not used would puzzle the reader.
fn oddness(Nearest { base, config, changes }: &Nearest, wanted: &Config) -> f64 {
    // A model that needs several changes is like their front-end only by chance.
    let of_rate = if changes.len() > 2 { 1.1 } else { 0.1 };
    let costs = [
        (config.signal.duration != wanted.signal.duration, 1.5),
        (config.signal.sample_rate != wanted.signal.sample_rate, of_rate),
        (discriminant(&base.config.compression) != discriminant(&wanted.compression), 1.1),
    ];
    costs.into_iter().filter_map(|(applies, cost)| applies.then_some(cost)).sum()
}

/// Leaves out each change that is not needed.
fn reduced<'a>(mut nearest: Nearest<'a>, fits: &impl Fn(&Config) -> bool) -> Nearest<'a> {
    loop {
        let count = nearest.changes.len();
        let singly = nearest.changes.iter().rev().map(|(key, _)| vec![key.clone()]);
        // Edges whose filters lie on bins can each be needed only because of the other.
        let edges = vec!["bank.low_hz".into(), "bank.high_hz".into()];
        for keys in Vec::from_iter(singly.chain([edges])) {
            let mut fewer = nearest.changes.clone();
            fewer.retain(|(key, _)| !keys.contains(key));
            if fewer.len() + keys.len() == nearest.changes.len()
                && let Some(config) = applied(&nearest.base.config, &fewer).filter(fits)
            {
                nearest = Nearest { base: nearest.base, changes: fewer, config };
            }
        }
        if nearest.changes.len() == count {
            return nearest;
        }
    }
}

/// `config` with its lengths as `base` has them, or in the unit of `base` where that is round.
fn in_units_of(config: &Config, base: &Config, rate: u32) -> Config {
    let Ok(framing) = config.frame.framing(rate) else { return config.clone() };
    let mut config = config.with(|own| own.frame.rounding = base.frame.rounding);
    let per_ms = config.frame.sample_period.rate_for_lengths(rate) / 1e3;
    let written = |samples: usize, theirs: Length, usual: &[f64]| {
        let times =
            usual.iter().copied().chain([rounded(samples as f64 / per_ms, 2)]).map(Length::Ms);
        let mut forms =
            [theirs].into_iter().chain(times.filter(|_| matches!(theirs, Length::Ms(_))));
        let comes_to = |length: &Length| {
            let frame = config.with(|own| own.frame.length = *length).frame;
            frame.framing(rate).is_ok_and(|framing| framing.length() == samples)
        };
        forms.find(comes_to).unwrap_or(Length::Samples(samples))
    };
    let length = written(framing.length(), base.frame.length, &usual::LENGTHS_MS);
    config.frame.hop = written(framing.hop(), base.frame.hop, &usual::HOPS_MS);
    config.frame.length = length;
    if base.signal.sample_rate == Auto::Is(rate) {
        config.signal.sample_rate = Auto::Is(rate);
    }
    config
}
