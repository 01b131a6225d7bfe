//! Changes of the filterbank.

use cepstra_features::energy::EnergyPosition;
use cepstra_features::engine::SamplePeriod;
use cepstra_features::filterbank::{EdgeRule, Scale, SlopeAxis};
use cepstra_features::{Auto, Tap};

use super::frames::fft_sizes;
use super::times::Times;
use crate::numbers::{distinct, nearest};
use crate::parts::Parts;
use crate::shape::dials::snapped;
use crate::shape::guess::Guess;
use crate::shape::layouts::bands;
use crate::shape::probe::Probe;
use crate::usual;

pub fn ranges(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let mut all = in_both_mels(guess).times(&usual::highs_hz(guess.nyquist()), Guess::set_high_hz);
    all.extend(in_both_mels(guess).times(&usual::LOWS_HZ, Guess::set_low_hz));
    all
}

/// Narrow filters follow single harmonics, so a wrong range can fit better than those around it.
pub fn usual_banks(guess: &Guess, probe: &Probe) -> Vec<Guess> {
    let told_right = guess.with(|own| own.set_sample_period(SamplePeriod::Exact));
    let plain = in_plain_layout(&told_right, probe);
    let scaled = distinct([guess, &plain].into_iter().flat_map(in_both_mels));
    let narrowed = scaled.times(&usual::highs_hz(guess.nyquist()), Guess::set_high_hz);
    match hidden_count(guess) {
        Some(_) => narrowed.times(&usual::BAND_COUNTS[..12], Guess::set_band_count),
        None => narrowed.times(&usual::LOWS_HZ, Guess::set_low_hz),
    }
}

pub fn scales_and_counts(guess: &Guess, _: &Probe) -> Vec<Guess> {
    match hidden_count(guess) {
        Some(_) => in_both_mels(guess).times(&usual::BAND_COUNTS, Guess::set_band_count),
        None => in_both_mels(guess),
    }
}

pub fn nearby_counts(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let Some(count) = hidden_count(guess) else { return Vec::new() };
    let steps = [0, 1, 2, 3, 4, 6, 8, 12].into_iter();
    let counts = distinct(steps.flat_map(|step| [count + step, count.saturating_sub(step)]));
    let mut all = guess.times(&counts, Guess::set_band_count);
    // Magnitudes look like powers in narrower filters.
    let swapped = snapped(&guess.with(Guess::swap_power_and_magnitude));
    all.extend(
        swapped
            .times(&distinct([&counts, &usual::BAND_COUNTS[..]].concat()), Guess::set_band_count),
    );
    all
}

/// Where filters are about a bin wide, another FFT looks like another count.
pub fn counts_and_ffts(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let counts = if hidden_count(guess).is_some() { &usual::BAND_COUNTS[..] } else { &[] };
    snapped(guess).times(counts, Guess::set_band_count).times(&fft_sizes(guess), Guess::set_fft)
}

pub fn triangles(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let shapes = [
        (SlopeAxis::Hz, EdgeRule::Exact, false),
        (SlopeAxis::Scale, EdgeRule::Exact, false),
        (SlopeAxis::Scale, EdgeRule::InnerBins, false),
        (SlopeAxis::Hz, EdgeRule::FloorBin, false),
        (SlopeAxis::Hz, EdgeRule::NearestBin, false),
        (SlopeAxis::Hz, EdgeRule::Exact, true),
    ];
    let all = guess.times(&shapes, |own, shape| {
        own.edit_mel(|bank| (bank.slope_axis, bank.edge_rule, bank.symmetric) = shape);
    });
    // Corners on the bins of a long FFT are nearly exact.
    let is_on_bins = guess.mel().is_some_and(|bank| ON_BINS.contains(&bank.edge_rule));
    if is_on_bins { all.times(&fft_sizes(guess), Guess::set_fft) } else { all }
}

/// Corners that move to bins make the fit jump, so least squares cannot find such a bank.
pub fn banks_on_bins(guess: &Guess, probe: &Probe) -> Vec<Guess> {
    let Some((low_hz, high_hz)) = guess.range_hz() else { return Vec::new() };
    let mut all = in_usual_ranges(guess, 4, 3);
    match hidden_count(guess) {
        Some(count) => all = all.times(&[count, count - 1, count + 1], Guess::set_band_count),
        None => all.extend(in_usual_ranges(&in_plain_layout(guess, probe), 4, 3)),
    }
    let steps: Vec<f64> = (1..=10).flat_map(|step| [f64::from(step), f64::from(-step)]).collect();
    let on_grid = |hz: f64, grid: f64, step: f64| (hz / grid + step).round() * grid;
    let usual_high = in_usual_ranges(guess, 1, 1);
    all.extend(usual_high.times(&steps, |own, step| own.set_low_hz(on_grid(low_hz, 5.0, step))));
    let mut all = distinct(all).times(&fft_sizes(guess), Guess::set_fft);
    all.extend(guess.times(&steps, |own, step| own.set_low_hz(on_grid(low_hz, 5.0, step))));
    all.extend(guess.times(&steps, |own, step| own.set_high_hz(on_grid(high_hz, 25.0, step))));
    all.times(&ON_BINS, put_on_bins)
}

/// Where filters are about a bin wide, moving their corners looks like another count.
pub fn counts_on_bins(guess: &Guess, _: &Probe) -> Vec<Guess> {
    if hidden_count(guess).is_none() {
        return Vec::new();
    }
    let least = guess.length.next_power_of_two();
    in_usual_ranges(&guess.with(|own| put_on_bins(own, EdgeRule::FloorBin)), 2, 2)
        .times(&usual::BAND_COUNTS, Guess::set_band_count)
        .times(&distinct([guess.fft(), least, 2 * least]), Guess::set_fft)
}

/// Other scales, and a tool that was told another rate than the recording's.
pub fn rare_banks(guess: &Guess, _: &Probe) -> Vec<Guess> {
    let told = usual::RATES.into_iter().filter(|&rate| rate != guess.rate).map(SamplePeriod::Hz);
    let periods = Vec::from_iter([SamplePeriod::Exact, SamplePeriod::Htk].into_iter().chain(told));
    let mut all = in_both_mels(guess).times(&periods, Guess::set_sample_period);
    all.extend(guess.times(&[Scale::Linear, Scale::Bark, Scale::ErbRate], set_scale));
    distinct(all)
}

const ON_BINS: [EdgeRule; 2] = [EdgeRule::FloorBin, EdgeRule::NearestBin];

fn put_on_bins(guess: &mut Guess, rule: EdgeRule) {
    guess.edit_mel(|bank| {
        bank.slope_axis = SlopeAxis::Hz;
        bank.edge_rule = rule;
    });
}

fn set_scale(guess: &mut Guess, scale: Scale) {
    guess.edit_mel(|bank| bank.scale = scale);
}

fn in_both_mels(guess: &Guess) -> Vec<Guess> {
    let own = guess.mel().map(|bank| bank.scale);
    guess.times(&distinct(own.into_iter().chain([Scale::Mel, Scale::SlaneyMel])), set_scale)
}

/// Bands with no energy beside them. Cepstra stay as they are.
pub fn in_plain_layout(guess: &Guess, probe: &Probe) -> Guess {
    let is_bands = guess.mel().is_some() && guess.config.output == Tap::LogBands;
    if is_bands { bands(guess, probe.width(), EnergyPosition::None) } else { guess.clone() }
}

/// The guess with this many of the usual low and high edges that are nearest to its own.
fn in_usual_ranges(guess: &Guess, lows: usize, highs: usize) -> Vec<Guess> {
    let Some((low_hz, high_hz)) = guess.range_hz() else { return Vec::new() };
    // Corners that move down to bins look a little lower than they are.
    let lows = nearest(usual::LOWS_HZ.to_vec(), low_hz + 10.0, lows);
    let highs = nearest(usual::highs_hz(guess.nyquist()), high_hz, highs);
    guess.times(&lows, Guess::set_low_hz).times(&highs, Guess::set_high_hz)
}

/// The number of filters, if the output does not show it.
fn hidden_count(guess: &Guess) -> Option<usize> {
    match (guess.mel()?.count, guess.config.output) {
        (Auto::Is(count), Tap::Cepstra) => Some(count),
        _ => None,
    }
}
