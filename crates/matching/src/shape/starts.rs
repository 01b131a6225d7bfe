//! The guesses that descents start from: presets, fitted to the shape and the times of their
//! frames.

use cepstra_features::energy::EnergyPosition;
use cepstra_features::engine::SamplePeriod;
use cepstra_features::filterbank::Scale;
use cepstra_features::{Config, Preset};

use crate::numbers::distinct;
use crate::parts::Parts;
use crate::shape::descent::{rank, sweep};
use crate::shape::guess::Guess;
use crate::shape::layouts::{layouts, own_layout, spectrum};
use crate::shape::moves::TIMING;
use crate::shape::probe::Probe;
use crate::timing::alignment::Alignment;
use crate::usual;

/// The tools whose keys people vary, and the rate that each assumes unless it is told.
const TOOLS: [(Preset, u32); 5] = [
    (Preset::LibrosaMfcc, 22_050),
    (Preset::KaldiMfcc, 16_000),
    (Preset::TorchaudioMfcc, 16_000),
    (Preset::PsfMfcc, 16_000),
    (Preset::TorchaudioLfcc, 16_000),
];

/// Other presets are rarer, and must score this much better to come first.
const TOOLS_LEAD: f64 = 0.5;

/// The usual hop at `rate` that the alignment allows, if there is one.
pub fn usual_hop(alignment: &Alignment, rate: u32) -> Option<usize> {
    let miss = |hop: &usize| (*hop as f64 / f64::from(rate) - alignment.hop).abs();
    let allowed = usual::hops(rate).into_iter().filter(|hop| miss(hop) <= alignment.doubt());
    allowed.min_by(|a, b| miss(a).total_cmp(&miss(b)))
}

/// The best variant of each tool at `rate`, and the best of `others`, in the order of their scores.
pub fn starts(probe: &Probe, rate: u32, others: &[&Config]) -> Vec<(f64, Guess)> {
    let mut groups: Vec<Vec<Guess>> = Vec::new();
    for (tool, assumed) in TOOLS {
        let mut config = tool.config();
        groups.push(variants(probe, &config, rate));
        // A linear bank is the same at any rate.
        let is_linear = config.mel().is_some_and(|bank| bank.scale == Scale::Linear);
        if !is_linear && assumed != rate && rate == probe.scene.recording.rate {
            config.frame.sample_period = SamplePeriod::Hz(assumed);
            groups.push(variants(probe, &config, rate));
        }
    }
    let fitted = |config: &&Config| Some(own_layout(&placed(probe, config, rate)?, probe.width()));
    let others = distinct(others.iter().filter_map(fitted));
    // A window without tapered ends is told only once its frames are in place.
    let timed = |(_, guess): (f64, Guess)| {
        let fit = sweep(probe, probe.fit(&guess)?, TIMING);
        Some((fit.score, fit.guess))
    };
    let mut best: Vec<_> = groups
        .into_iter()
        .filter_map(|group| timed(rank(probe, group).into_iter().next()?))
        .collect();
    let (quick, slow): (Vec<_>, Vec<_>) = others.into_iter().partition(Guess::is_quick);
    let others = rank(probe, quick).into_iter().take(2).filter_map(timed);
    best.extend(others.map(|(score, guess)| (score + TOOLS_LEAD, guess)));
    best.sort_by(|a, b| a.0.total_cmp(&b.0));
    // A slow kind is worth a descent only if it starts ahead, and comes first only if it is far
    // ahead.
    let lead = best.first().map_or(f64::INFINITY, |own| own.0);
    let mut slow = if rate == probe.scene.recording.rate { slow } else { Vec::new() };
    let with_fft = slow.iter().filter(|guess| guess.periodogram().is_some());
    slow.extend(Vec::from_iter(with_fft.flat_map(short_and_long)));
    if let Some(ahead) =
        rank(probe, slow).into_iter().next().filter(|own| own.0 < lead - TOOLS_LEAD)
    {
        best.insert(if ahead.0 < lead - 2.0 { 0 } else { best.len().min(2) }, ahead);
    }
    best
}

/// The analysis of `config`, on frames that lie where theirs do.
pub fn placed(probe: &Probe, config: &Config, rate: u32) -> Option<Guess> {
    let mut guess = Guess::new(config, rate).filter(|_| config.output.leads_to_cepstra())?;
    align(&mut guess, probe);
    Some(guess)
}

pub fn align(guess: &mut Guess, probe: &Probe) {
    let alignment = &probe.scene.alignment;
    let rate = f64::from(guess.rate);
    let hop = alignment.hop * rate;
    guess.hop = usual_hop(alignment, guess.rate).unwrap_or(hop.round().max(1.0) as usize);
    guess.set_middle(alignment.first * rate + (hop - guess.hop as f64) * probe.middle_frame());
}

/// A tool in each layout, with a short or a long window, and a wide or a narrow bank.
fn variants(probe: &Probe, config: &Config, rate: u32) -> Vec<Guess> {
    let Some(guess) = placed(probe, config, rate) else { return Vec::new() };
    let mut highs_hz = [1.0, 0.75, 0.5].map(|share| share * guess.nyquist()).to_vec();
    // People keep to the band of speech at any rate.
    highs_hz.extend([7500.0, 4000.0].into_iter().filter(|&hz| hz < 0.4 * guess.nyquist()));
    let mut all = Vec::new();
    for sized in short_and_long(&guess) {
        all.push(spectrum(&sized, probe.width(), EnergyPosition::None));
        for &high_hz in &highs_hz {
            let narrowed = sized.with(|own| own.set_high_hz(high_hz));
            // The later layouts differ from these in one column, which the descent finds.
            all.extend(layouts(&narrowed, probe.width()).into_iter().take(7));
        }
    }
    all
}

/// The guess with a window of 25 ms, and with one of four hops.
fn short_and_long(guess: &Guess) -> Vec<Guess> {
    let sized = |length: usize| {
        guess.with(|own| {
            own.set_length(length);
            own.set_fft(length.next_power_of_two());
        })
    };
    distinct([guess.rate as usize / 40, 4 * guess.hop]).into_iter().map(sized).collect()
}
