//! Simulated comparisons of equal front-ends, in which the models vary too.

use std::num::NonZeroUsize;

use super::*;
use crate::messages::Messages;
use crate::options::Options;
use crate::protocol;
use crate::row::Row;

const SPEAKERS: usize = 34;
const LABELS: usize = 12;

type Random = Xoshiro256PlusPlus;

fn normals(random: &mut Random, count: usize, deviation: f64) -> Vec<f64> {
    StandardNormal.sample_iter(random).take(count).map(|x: f64| x * deviation).collect()
}

/// The rounds that `compare` makes when each speaker says each word once, as in our Mandarin words.
fn protocol_of(repeats: Option<usize>, has_own_split: bool, seed: u64) -> Protocol {
    let row = |clip: usize| Row {
        name: clip.to_string(),
        label: Some(format!("{:02}", clip % LABELS)),
        speaker: Some(format!("{:02}", clip / LABELS)),
        split: has_own_split.then(|| if clip / LABELS < 17 { "train" } else { "test" }.into()),
        fold: None,
        transcript: None,
    };
    let rows: Vec<Row> = (0..SPEAKERS * LABELS).map(row).collect();
    let mut options = Options::new([""]);
    options.repeats = repeats.and_then(NonZeroUsize::new);
    options.seed = seed;
    protocol::plan(&rows, &options, &Messages::new(&())).unwrap().unwrap().1
}

/// How often two front-ends that `front_end` draws are told apart.
fn false_findings(
    repeats: Option<usize>,
    has_own_split: bool,
    front_end: fn(&Protocol, &mut Random, &mut Random) -> Marks,
) -> f64 {
    percent_of_runs(|seed| {
        let protocol = protocol_of(repeats, has_own_split, seed);
        let mut own = Random::seed_from_u64(seed + RUNS);
        let draw = |_| vec![front_end(&protocol, &mut Random::seed_from_u64(seed), &mut own)];
        let sheet = Sheet::new((0..2).map(draw).collect(), &protocol);
        sheet.overall().unwrap()[0].is_significant()
    })
}

/// Each model has luck of its own, which moves a round's lead by 2 points, as on the Mandarin words.
fn lucky(protocol: &Protocol, shared: &mut Random, own: &mut Random) -> Marks {
    let of_speaker = normals(shared, SPEAKERS, 0.4);
    let of_clip = normals(shared, SPEAKERS * LABELS, 0.8);
    let suits = normals(own, SPEAKERS, 0.15);
    let of_round = |round: &Round| {
        let of_model = normals(own, protocol.folds.len(), 0.08);
        let chance = normals(own, of_clip.len(), 0.3);
        let is_right = |clip: usize| {
            let speaker = of_speaker[clip / LABELS] + suits[clip / LABELS];
            let model = of_model[round.fold_of_clip[clip].unwrap()];
            WORSE + speaker + of_clip[clip] + model + chance[clip] > 0.0
        };
        protocol.tested().map(is_right).collect()
    };
    protocol.rounds.iter().map(of_round).collect()
}

/// A model that is really trained: it knows each word's mean, and picks the nearest.
fn trained(protocol: &Protocol, shared: &mut Random, own: &mut Random) -> Marks {
    const VALUES: usize = 6;
    const CLIPS: usize = SPEAKERS * LABELS;
    let words = normals(shared, LABELS * VALUES, 1.0);
    let takes = normals(shared, CLIPS * VALUES, 0.5);
    let voices = normals(own, SPEAKERS * VALUES, 0.3);
    let noise = normals(own, CLIPS * VALUES, 0.4);
    let feature = |i: usize| {
        let voice = voices[i / (LABELS * VALUES) * VALUES + i % VALUES];
        words[i % (LABELS * VALUES)] + takes[i] + voice + noise[i]
    };
    let features: Vec<f64> = (0..CLIPS * VALUES).map(feature).collect();
    let features = features.as_chunks::<VALUES>().0;
    let train = |round: &Round, fold: usize| {
        let mut sums = [([0.0; VALUES], 0.0); LABELS];
        let outside = (0..CLIPS).filter(|&clip| round.fold_of_clip[clip] != Some(fold));
        for clip in outside.filter(|clip| !round.withheld.contains(clip)) {
            let (sum, count) = &mut sums[clip % LABELS];
            (0..VALUES).for_each(|i| sum[i] += features[clip][i]);
            *count += 1.0;
        }
        sums.map(|(sum, count)| sum.map(|value| value / count))
    };
    let of_round = |round: &Round| {
        let models: Vec<_> = (0..protocol.folds.len()).map(|fold| train(round, fold)).collect();
        let is_right = |clip: usize| {
            let distances = models[round.fold_of_clip[clip].unwrap()].map(|mean| {
                let mut sum = 0.0;
                for i in 0..VALUES {
                    sum += (mean[i] - features[clip][i]) * (mean[i] - features[clip][i]);
                }
                sum
            });
            distances.iter().all(|&other| other >= distances[clip % LABELS])
        };
        protocol.tested().map(is_right).collect()
    };
    protocol.rounds.iter().map(of_round).collect()
}

#[test]
fn a_models_luck_is_not_taken_for_a_front_ends() {
    for has_own_split in [false, true] {
        let [once, repeated] = [Some(1), None].map(|n| false_findings(n, has_own_split, lucky));
        println!("own split {has_own_split}: {once}% in one round, {repeated}% by default");
        assert!(once > 8.0, "{once}%");
        // Five models tell little of their luck, so the test of a single split is cautious.
        let least = if has_own_split { 0.5 } else { 2.0 };
        assert!((least..=6.4).contains(&repeated), "{repeated}%");
    }
}

#[test]
fn models_that_share_their_training_clips_give_few_false_findings() {
    for has_own_split in [false, true] {
        let found = false_findings(None, has_own_split, trained);
        println!("own split {has_own_split}: {found}% with trained models");
        assert!((2.0..=6.4).contains(&found), "{found}%");
    }
}
