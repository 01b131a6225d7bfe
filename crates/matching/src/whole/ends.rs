//! The rules for a clip's ends that put the frames where a guess has them, and give their number.

use cepstra_features::{Auto, Config, Length};
use rayon::prelude::*;

use crate::numbers::{digits, distinct, rounded};
use crate::parts::Parts;
use crate::shape::guess::Guess;
use crate::usual;
use crate::whole::clip::Clip;

const MOST_RULES: usize = 8;

/// `config` with each such rule, the plainest first.
pub fn rules(clip: &Clip, guess: &Guess, config: &Config) -> Vec<Config> {
    let plain = config.with(|own| {
        own.signal.duration = Auto::Auto;
        own.signal.overflow = Default::default();
        own.pad = Default::default();
        own.splice.drop_last = false;
    });
    let frames = clip.target.features.frame_count();
    let mut all = Vec::new();
    for (framed, cost) in edges(guess, &plain) {
        for (config, more) in extents(guess, &framed, frames) {
            all.push((config, cost + more));
        }
    }
    all.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut fitting = Vec::new();
    // Building is slow enough to stop early.
    for some in all.chunks(64) {
        let configs = some.par_iter().map(|(config, _)| config);
        fitting.par_extend(configs.filter(|own| clip.extractor::<f32>(own).is_some()).cloned());
        if fitting.len() >= MOST_RULES {
            break;
        }
    }
    fitting.truncate(MOST_RULES);
    fitting
}

/// Each edge rule, extended so that its first frame is the guess's, with its cost.
fn edges(guess: &Guess, config: &Config) -> Vec<(Config, f64)> {
    let mut all = Vec::new();
    for (edges, rank) in usual::EDGES.into_iter().zip(0..) {
        let mut ruled = config.clone();
        ruled.frame.edges = edges;
        ruled.frame.extend = [0, 0];
        let Ok(framing) = ruled.frame.framing(guess.rate) else { continue };
        let before = (framing.start(0) - guess.start) as i32;
        // A window within a longer FFT, or padding, moves both ends alike. An odd rest goes to the
        // end.
        let mut afters = match before {
            0 => vec![(0, 0.0), (-1, 3.0)],
            1 => vec![(0, 1.0)],
            _ => vec![(before, 2.0), (before - 1, 2.0), (0, 2.5), (-1, 3.0)],
        };
        let spare = guess.fft().saturating_sub(guess.length).min(1 << 16) as i32;
        if before < 0 && before == -(spare / 2) {
            afters.push((-spare - before, 1.0));
        }
        // Any number of frames can be had by moving the end by whole hops.
        if rank == 0 {
            afters.extend(
                (-8..=8).map(|hops: i32| (hops * guess.hop as i32, 8.0 + f64::from(hops.abs()))),
            );
        }
        for (after, cost) in afters {
            all.push((
                ruled.with(|own| own.frame.extend = [before, after]),
                cost + 0.01 * f64::from(rank),
            ));
        }
    }
    all
}

/// The ways to cut or pad a clip to this many frames, with their costs.
fn extents(guess: &Guess, config: &Config, frames: usize) -> Vec<(Config, f64)> {
    let mut all = vec![(config.clone(), 0.0), (config.with(|own| own.pad.extra = 1), 0.5)];
    if config.splice.step > 1 {
        all.push((config.with(|own| own.splice.drop_last = true), 0.005));
    }
    all.push((config.with(|own| own.pad.frames = Auto::Is(frames)), 4.0));
    let hops = frames * config.splice.step;
    let spans = [hops * guess.hop, (hops - 1) * guess.hop, (hops - 1) * guess.hop + guess.length];
    let seconds = spans.map(|samples| samples as f64 / f64::from(guess.rate));
    for seconds in
        distinct([1, 2, 9].into_iter().flat_map(|digits| seconds.map(|own| rounded(own, digits))))
    {
        let length = match digits(seconds) {
            ..=3 => Length::Ms(1e3 * seconds),
            _ => Length::Samples((seconds * f64::from(guess.rate)).round() as usize),
        };
        let cost = 3.5 + 0.3 * digits(seconds).min(5) as f64;
        all.push((config.with(|own| own.signal.duration = Auto::Is(length)), cost));
    }
    all
}
