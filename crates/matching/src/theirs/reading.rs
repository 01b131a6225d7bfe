//! What the values give away by themselves: stacking, deltas, normalisation, and whether they are
//! logarithms. Undoing those leaves the static features, one frame for each hop.

use cepstra_features::Features;
use cepstra_features::cepstrum::{DeltaConfig, Moments, SpliceConfig};

use crate::numbers::{correlation, deviation, distinct, is_constant, mean, median, thinned};
use crate::theirs::target::{Target, columns, sampled};
use crate::usual;

/// About the least that `f32` holds.
const LEAST_POWER: f64 = 1e-37;

/// One way to understand a target.
pub struct Reading<'a> {
    pub target: &'a Target,
    pub splice: SpliceConfig,
    pub deltas: DeltaConfig,
    pub moments: Moments,
    /// Whether the values are powers. The statics are then their logarithms.
    pub is_linear: bool,
    /// The statics up to any padding.
    pub statics: Features<f64>,
}

impl<'a> Reading<'a> {
    /// The likeliest first.
    pub fn all(target: &'a Target) -> Vec<Self> {
        let mut readings = Vec::new();
        for splice in distinct(stacking(target).into_iter().chain([SpliceConfig::default()])) {
            for is_linear in distinct([target.may_be_linear, false]) {
                readings.extend(Self::new(target, splice.clone(), is_linear));
            }
        }
        readings
    }

    fn new(target: &'a Target, splice: SpliceConfig, is_linear: bool) -> Option<Self> {
        let frames = unstacked(target, &splice, target.sounding)?;
        let deltas = deltas(&frames);
        let width = frames.values_per_frame() / (deltas.order + 1);
        let statics_of = |frames: &Features<f64>| {
            let values = frames.frames().flat_map(|frame| &frame[..width]);
            let logs = values.map(|&value| if is_linear { log_of_power(value) } else { value });
            Features::new(logs.collect(), width).ok()
        };
        let mut statics = statics_of(&frames)?;
        let mut moments = if is_linear { Moments::None } else { moments(&statics) };
        // Equal frames at the end are digital silence if they were normalised with the rest.
        let count = target.features.frame_count();
        if !is_linear && target.sounding + 1 < count {
            let with_end = statics_of(&unstacked(target, &splice, count)?)?;
            let found = self::moments(&with_end);
            if found == Moments::MeanVar || found == Moments::Mean && moments == Moments::None {
                moments = found;
                statics = with_end;
            }
        }
        Some(Self { target, splice, deltas, moments, is_linear, statics })
    }

    /// Whether the search may use this frame of the statics.
    pub fn is_open(&self, frame: usize) -> bool {
        frame < self.statics.frame_count()
            && !self.target.is_held_out((frame + self.splice.before) / self.splice.step)
    }

    /// Whether the frame is more than powers of 0, whose logarithm is nobody's value.
    pub fn has_power(&self, frame: usize) -> bool {
        !self.is_linear || self.statics[frame].iter().any(|&value| value > LEAST_POWER.ln())
    }

    /// The rounding that storage gave a value of the statics.
    pub fn step(&self, value: f64) -> f64 {
        let storage = self.target.storage;
        if self.is_linear {
            (storage.step(value.exp()) / value.exp()).min(1.0)
        } else {
            storage.step(value)
        }
    }
}

fn log_of_power(power: f64) -> f64 {
    if power < LEAST_POWER || power == usual::STAND_IN_FOR_ZERO { LEAST_POWER } else { power }.ln()
}

/// The frames that the first `count` stacks were made of.
fn unstacked(target: &Target, splice: &SpliceConfig, count: usize) -> Option<Features<f64>> {
    let width = target.features.values_per_frame() / (splice.before + splice.after + 1);
    let stacks = target.features.frames().take(count);
    let values = stacks.flat_map(|stack| &stack[..splice.step * width]);
    Features::new(values.skip(splice.before * width).copied().collect(), width).ok()
}

/// How frames were laid side by side, if they seem to be.
fn stacking(target: &Target) -> Option<SpliceConfig> {
    let features = &target.features;
    let width = features.values_per_frame();
    let counts = || (2..=21).filter(|&count| width.is_multiple_of(count) && width / count >= 8);
    let splice = |before, count: usize, step| {
        let mut splice = SpliceConfig::default();
        splice.before = before;
        splice.after = count - 1 - before;
        splice.step = step;
        splice
    };
    let frames = sampled(target.sounding.checked_sub(1)?);

    // Stacks that overlap repeat values exactly.
    for count in counts() {
        let repeats = |step: &usize| {
            let shift = step * width / count;
            frames
                .iter()
                .all(|&frame| features[frame][shift..] == features[frame + 1][..width - shift])
        };
        if let Some(step) = (1..count).find(repeats) {
            return Some(splice((count - 1) / 2, count, step));
        }
    }

    // In other stacks, a value is more like its twin in the next block than like itself in the next
    // stack.
    let now = columns(features, &frames);
    let next = columns(features, &Vec::from_iter(frames.iter().map(|frame| frame + 1)));
    let likeness =
        |a: &[Vec<f64>], b: &[Vec<f64>]| median(a.iter().zip(b).map(|(a, b)| correlation(a, b)));
    let twins = counts()
        .take_while(|&count| count <= 8)
        .map(|count| (count, likeness(&now, &now[width / count..])));
    let (count, best) = twins.max_by(|a, b| a.1.total_cmp(&b.1))?;
    (best > likeness(&now, &next).max(0.5)).then(|| splice(0, count, count))
}

/// The deltas that the frames end with: the second block is then the slope of the first.
fn deltas(frames: &Features<f64>) -> DeltaConfig {
    let width = frames.values_per_frame();
    let mut best = (0.95, DeltaConfig::default());
    for order in (1..=3).filter(|order| width.is_multiple_of(order + 1)) {
        let statics = width / (order + 1);
        for reach in 1..=10.min(frames.frame_count() / 4) {
            let inner = thinned(&Vec::from_iter(reach..frames.frame_count() - reach), 200);
            let agreement = |column: usize| {
                let rise =
                    |frame: usize, k: usize| frames[frame + k][column] - frames[frame - k][column];
                let slope = |&frame: &usize| (1..=reach).map(|k| k as f64 * rise(frame, k)).sum();
                let theirs = inner.iter().map(|&frame| frames[frame][statics + column]);
                correlation(&Vec::from_iter(inner.iter().map(slope)), &Vec::from_iter(theirs))
            };
            let agreement =
                median(thinned(&Vec::from_iter(0..statics), 13).into_iter().map(agreement));
            if agreement > best.0 {
                best = (agreement, DeltaConfig::new(order));
                best.1.width = reach;
            }
        }
    }
    best.1
}

/// What was taken out of each column. A frame that was dropped afterwards, or an energy that was
/// spared, leaves it less than exact.
fn moments(statics: &Features<f64>) -> Moments {
    let columns = columns(statics, &Vec::from_iter(0..statics.frame_count()));
    let varying: Vec<_> = columns.iter().filter(|column| !is_constant(column)).collect();
    let nearly_all = |holds: &dyn Fn(&[f64]) -> bool| {
        varying.iter().filter(|column| !holds(column)).count() <= varying.len() / 8
    };
    if !nearly_all(&|column| mean(column).abs() < 0.04 * deviation(column)) {
        Moments::None
    } else if nearly_all(&|column| (deviation(column) - 1.0).abs() < 0.05) {
        Moments::MeanVar
    } else {
        Moments::Mean
    }
}
