//! The best peaks of a normalised autocorrelation.

use std::f64::consts::LOG2_E;

use cepstra_core::simd::{Lanes, ln};
use cepstra_core::{Isa, Sample, kernel};

/// The number of peaks that each frame offers to the path.
pub const PEAKS: usize = 4;
/// One value for the frame itself, and then each peak's pitch in octaves and its score.
pub const EVIDENCE_LEN: usize = 1 + 2 * PEAKS;
/// The pitch of octave 0.
pub const REFERENCE_HZ: f64 = 500.0;
/// The score of a peak that the frame lacks.
pub const NO_PEAK: f64 = -1e6;

/// Where peaks are sought, and how they are ranked.
#[derive(Clone, Copy)]
pub struct Search {
    pub low_hz: f64,
    pub high_hz: f64,
    pub octave_cost: f64,
}

#[derive(Clone)]
pub struct Peaks<T> {
    search: Search,
    lag_rate: f64,
    /// What undoes the window's own decay at each lag.
    corrections: Vec<T>,
}

impl<T: Sample> Peaks<T> {
    /// `window` is the window's autocorrelation, at `lag_rate` lags a second.
    pub fn new(search: Search, lag_rate: f64, window: &[T]) -> Self {
        let correction = |&lag: &T| window[0] / lag;
        Self { search, lag_rate, corrections: window.iter().map(correction).collect() }
    }

    /// Fills `best` with the octave and the score of each peak of `lags`, the best first.
    pub fn find(&self, isa: Isa, lags: &[T], best: &mut [T]) {
        find(isa, self, lags, best);
    }
}

kernel!(fn find = find_lanes(peaks: &Peaks<T>, lags: &[T], best: &mut [T]));

#[inline(always)]
fn find_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, peaks: &Peaks<T>, lags: &[T], best: &mut [T]) {
    // A pitch at an end of the range may be measured just beyond it.
    const SLACK: f64 = 1.01;
    let Search { low_hz, high_hz, octave_cost } = peaks.search;
    let shortest = V::constant(cpu, peaks.lag_rate / high_hz / SLACK);
    let longest = V::constant(cpu, peaks.lag_rate / low_hz * SLACK);
    let (zero, one) = (V::constant(cpu, 0.0), V::constant(cpu, 1.0));
    let (tiny, none) = (V::constant(cpu, 1e-6), V::constant(cpu, NO_PEAK));

    let lags = V::rows(lags);
    let scale = one / V::load(cpu, &lags[0]).max(tiny);
    let mut before = V::load(cpu, &lags[0]) * scale;
    let mut at = V::load(cpu, &lags[1]) * scale * V::splat(cpu, peaks.corrections[1]);
    let mut lowest = one;
    let (mut octaves, mut scores) = ([zero; PEAKS], [none; PEAKS]);
    for lag in 1..lags.len() - 1 {
        let after =
            V::load(cpu, &lags[lag + 1]) * scale * V::splat(cpu, peaks.corrections[lag + 1]);
        lowest = lowest.min(at).max(zero);
        // The top of the parabola through the three values.
        let slope = (after - before) * V::constant(cpu, 0.5);
        let shift = slope / ((at - before) + (at - after)).max(tiny);
        let period = (V::constant(cpu, lag as f64) + shift).max(one);
        let height = (slope * shift).mul_add(V::constant(cpu, 0.5), at);
        // More than 1 is the window's correction gone wrong, and as bad as that much less.
        let height = height.min(one / height.max(one));
        // Rumble lifts ρ as a whole, so a peak counts from the lowest value before it.
        let strength = (height - lowest) / (one - lowest).max(tiny);

        let ratio = V::constant(cpu, peaks.lag_rate / REFERENCE_HZ) / period;
        let mut octave = ln(cpu, ratio) * V::constant(cpu, LOG2_E);
        let mut score = octave.mul_add(V::constant(cpu, octave_cost), strength);
        score = before.if_below(at, at.if_below(after, none, score), none);
        score = period.if_below(shortest, none, longest.if_below(period, none, score));
        for i in 0..PEAKS {
            let (kept_octave, kept_score) = (octaves[i], scores[i]);
            octaves[i] = kept_score.if_below(score, octave, kept_octave);
            octave = kept_score.if_below(score, kept_octave, octave);
            (scores[i], score) = (kept_score.max(score), kept_score.min(score));
        }
        (before, at) = (at, after);
    }
    let best = V::rows_mut(best);
    for i in 0..PEAKS {
        octaves[i].store(&mut best[2 * i]);
        scores[i].store(&mut best[2 * i + 1]);
    }
}
