//! When each of their frames lies in the recording, whatever front-end made it.
//!
//! The changes from frame to frame in a few of their values are regressed on the changes in the
//! recording's outline. The times that explain the most are the frames' own.

use nalgebra::SMatrix;
use rayon::prelude::*;

use crate::budget::Budget;
use crate::numbers::{first_good, mean};
use crate::theirs::reading::Reading;
use crate::timing::outline::{MEASURES, Outline};
use crate::usual;

const SERIES: usize = 6;
const MOST_POINTS: usize = 300;
/// The grid's step in seconds: well within the shortest windows.
const COARSE: f64 = 0.004;
/// Frames that come faster than this many seconds follow single pitch pulses, and are pooled.
const POOLED: f64 = 0.01;
/// The longest window that is looked for, in seconds.
pub const LONGEST_WINDOW: f64 = 0.27;

/// Frame t has its middle at `first + t·hop` seconds.
#[derive(Debug, Clone, Copy)]
pub struct Alignment {
    pub first: f64,
    pub hop: f64,
    /// The share of their changes that the recording explains, from 0 to 1.
    pub strength: f64,
    /// The number of frames that show it.
    pub frames: usize,
    /// The number of their changes that were compared.
    changes: usize,
}

impl Alignment {
    pub fn find(
        reading: &Reading,
        outline: &Outline,
        seconds: f64,
        budget: Budget,
    ) -> Option<Self> {
        let sounding = reading.statics.frame_count();
        let stride = (POOLED * sounding as f64 / seconds).round().max(1.0) as usize;
        let regression = Regression { outline, series: series(reading, stride), stride, budget };
        let all = reading.target.features.frame_count() * reading.splice.step;
        let mut hops = regression.hops_that_fill(seconds, sounding);
        if all > sounding + 2 {
            hops.extend(regression.hops_that_fill(seconds, all));
        }
        let by_shape = regression.best(&hops);
        if by_shape.is_some_and(|alignment| alignment.strength > 0.6) {
            return by_shape;
        }
        // The tool may have cut the recording short.
        let in_seconds =
            |rate| usual::hops(rate).into_iter().map(move |hop| hop as f64 / f64::from(rate));
        let mut hops: Vec<f64> = usual::RATES.into_iter().flat_map(in_seconds).collect();
        hops.retain(|hop| hop * sounding as f64 <= 1.1 * seconds && *hop >= 0.004);
        hops.sort_by(f64::total_cmp);
        hops.dedup();
        strongest(by_shape.into_iter().chain(regression.best(&hops)).collect())
    }

    pub fn time(&self, frame: usize) -> f64 {
        self.first + self.hop * frame as f64
    }

    /// How unlikely its strength is by chance. A few frames can follow any recording.
    pub fn evidence(&self) -> f64 {
        self.changes as f64 * -(1.0 - self.strength).max(1e-3).ln()
    }

    /// Whether the features are this recording's, even if no front-end comes near them.
    pub fn is_beyond_chance(&self) -> bool {
        self.evidence() > if self.strength > 0.75 { 50.0 } else { 120.0 }
    }

    /// How far off the hop may be, in seconds.
    pub fn doubt(&self) -> f64 {
        (0.004 + 0.2 * self.hop) / self.frames as f64
    }
}

fn strongest(alignments: Vec<Alignment>) -> Option<Alignment> {
    first_good(alignments, 0.0, |alignment| -alignment.strength)
}

/// A frame's first three values, which suit cepstra, and the means of its thirds, which suit bands.
fn summary(frame: &[f64], floor: f64) -> [f64; SERIES] {
    let frame = Vec::from_iter(frame.iter().map(|value| value.max(floor)));
    let width = frame.len();
    std::array::from_fn(|i| match i.checked_sub(3) {
        None => frame[i.min(width - 1)],
        Some(third) => mean(&frame[third * width / 3..((third + 1) * width).div_ceil(3)]),
    })
}

/// For every `stride`-th frame, the mean summary of the frames around it that the search may use.
fn series(reading: &Reading, stride: usize) -> Vec<Option<[f64; SERIES]>> {
    // Powers of 0 would outweigh all else, so they get a floor like the outline's.
    let peak = reading.statics.as_slice().iter().copied().fold(f64::MIN, f64::max);
    let floor = if reading.is_linear { peak - 23.0 } else { f64::MIN };
    let pooled = |middle: usize| {
        let around = (middle + 1).saturating_sub(stride)..middle + stride;
        let open = around.filter(|&frame| reading.is_open(frame));
        let summaries = Vec::from_iter(open.map(|frame| summary(&reading.statics[frame], floor)));
        let sum = |i: usize| summaries.iter().map(|summary| summary[i]).sum::<f64>();
        let means = std::array::from_fn(|i| sum(i) / summaries.len() as f64);
        (!summaries.is_empty()).then_some(means)
    };
    (0..reading.statics.frame_count()).step_by(stride).map(pooled).collect()
}

struct Regression<'a> {
    outline: &'a Outline,
    series: Vec<Option<[f64; SERIES]>>,
    /// The number of frames from one point of the series to the next.
    stride: usize,
    budget: Budget<'a>,
}

impl Regression<'_> {
    /// The hops at which this many frames span the recording, by any rule for its ends.
    fn hops_that_fill(&self, seconds: f64, frames: usize) -> Vec<f64> {
        let frames = frames.max(4) as f64;
        let shortest = (seconds - LONGEST_WINDOW).max(0.5 * seconds) / (frames + 1.0);
        let longest = (seconds + 0.01) / (frames - 2.0);
        let last_frame =
            (self.outline.from / longest + (MOST_POINTS * self.stride) as f64).min(frames);
        let count = ((longest - shortest) * last_frame / COARSE).clamp(1.0, 200.0) as usize;
        (0..=count).map(|i| shortest + (longest - shortest) * i as f64 / count as f64).collect()
    }

    fn best(&self, hops: &[f64]) -> Option<Alignment> {
        let firsts = 0..=(LONGEST_WINDOW / 2.0 / COARSE) as usize;
        let best_at = |&hop: &f64| {
            let firsts = firsts.clone().filter(|_| !self.budget.is_spent());
            strongest(firsts.filter_map(|i| self.measure(i as f64 * COARSE, hop)).collect())
        };
        let mut best = strongest(hops.par_iter().filter_map(best_at).collect())?;
        for step in [2.0, 1.0, 0.5].map(|ms| ms / 1e3) {
            let last_frame = self.outline.from / best.hop + best.frames as f64;
            let shifts = (-3..=3).flat_map(|a| (-3..=3).map(move |b| (f64::from(a), f64::from(b))));
            let moved = shifts.filter_map(|(at_start, at_end)| {
                let hop = best.hop + (at_end - at_start) * step / last_frame;
                self.measure(best.first + at_start * step, hop).filter(|_| hop > 0.0)
            });
            best = strongest(moved.collect())?;
        }
        Some(best)
    }

    /// The strength is the mean adjusted R² of the three series that are explained best.
    fn measure(&self, first: f64, hop: f64) -> Option<Alignment> {
        let interval = hop * self.stride as f64;
        let begin = ((self.outline.from - first) / interval) as usize + 1;
        let end = ((self.outline.to() - first) / interval) as usize;
        let end = end.min(begin.saturating_add(MOST_POINTS)).min(self.series.len());
        let mut gram = SMatrix::<f64, MEASURES, MEASURES>::identity() * 1e-6;
        let mut cross = SMatrix::<f64, MEASURES, SERIES>::zeros();
        let mut squares = [0.0; SERIES];
        let mut count = 0;
        let point =
            |i: usize| Some((self.outline.at(first + interval * i as f64), self.series[i]?));
        let mut points = (begin..end).filter_map(point);
        let mut before = points.next()?;
        for now in points {
            let ours: [f64; MEASURES] = std::array::from_fn(|i| now.0[i] - before.0[i]);
            for j in 0..SERIES {
                let theirs = now.1[j] - before.1[j];
                squares[j] += theirs * theirs;
                for i in 0..MEASURES {
                    cross[(i, j)] += ours[i] * theirs;
                    gram[(i, j)] += ours[i] * ours[j];
                }
            }
            before = now;
            count += 1;
        }
        if count <= MEASURES + 2 {
            return None;
        }
        let weights = gram.cholesky()?.solve(&cross);
        let mut shares: [f64; SERIES] = std::array::from_fn(|j| {
            let explained = weights.column(j).dot(&cross.column(j)) / squares[j].max(1e-300);
            1.0 - (1.0 - explained) * count as f64 / (count - MEASURES) as f64
        });
        shares.sort_by(|a, b| b.total_cmp(a));
        let frames = (end - begin) * self.stride;
        Some(Alignment { first, hop, strength: mean(&shares[..3]), frames, changes: count })
    }
}
