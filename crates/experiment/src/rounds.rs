//! The rounds of training and testing. One alone would pass a model's luck off as a front-end's.

use std::collections::BTreeSet;

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;

use crate::folds;
use crate::options::Options;
use crate::results::{Division, Protocol, Round};

/// Gives `protocol` its rounds, of which the first has its own folds.
pub fn plan(protocol: &mut Protocol, options: &Options) {
    // A single model a round tells less of how models vary.
    let usual = if protocol.folds.len() == 1 { 5 } else { 3 };
    let count = options.repeats.map_or(usual, usize::from);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(!options.seed);
    let mut rounds = vec![Round::new(protocol.fold_of_clip.clone())];
    let later = if has_a_model_for_each_unit(protocol) { 0 } else { count - 1 };
    let is_ours = matches!(protocol.division, Division::BySpeaker | Division::ByClip);
    for _ in 0..later {
        rounds.push(match is_ours.then(|| folds::again(protocol, &mut random)).flatten() {
            Some(fold_of_clip) => Round::new(fold_of_clip),
            None => thinned(protocol, &mut random),
        });
    }
    protocol.scored_rounds = if is_ours { rounds.len() } else { 1 };
    protocol.rounds = rounds;
}

impl Round {
    fn new(fold_of_clip: Vec<Option<usize>>) -> Self {
        Self { fold_of_clip, withheld: BTreeSet::new() }
    }
}

/// Whether each speaker, or else each clip, is a fold. There is no other such division, and the
/// test over those units already sees each model's luck.
fn has_a_model_for_each_unit(protocol: &Protocol) -> bool {
    let folds = protocol.folds.len();
    folds == protocol.tested().count()
        || folds > 1 && folds == protocol.tested_speakers && !protocol.shares_speakers
}

/// The same folds, with a random tenth of each label's clips in each fold left out of training.
fn thinned(protocol: &Protocol, random: &mut Xoshiro256PlusPlus) -> Round {
    let group = |&clip: &usize| (protocol.labels.of_clip[clip], protocol.fold_of_clip[clip]);
    let mut clips: Vec<usize> = (0..protocol.fold_of_clip.len()).collect();
    clips.shuffle(random);
    clips.sort_by_key(group);
    // Each group keeps its first clip, so no label goes untrained.
    let spare = clips.chunk_by(|a, b| group(a) == group(b)).flat_map(|own| &own[1..]);
    Round {
        fold_of_clip: protocol.fold_of_clip.clone(),
        withheld: spare.step_by(10).copied().collect(),
    }
}
