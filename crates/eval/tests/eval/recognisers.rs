use cepstra_eval::*;
use cepstra_testkit::signals::noise;
use cepstra_testkit::{assert_close, assert_refused};

const PLACES: [[f64; 2]; 4] = [[4.0, 0.0], [0.0, 4.0], [-4.0, 1.0], [2.0, -4.0]];
/// The last two have the same sounds in another order.
const WORDS: [[usize; 3]; 3] = [[0, 1, 2], [1, 3, 0], [0, 3, 1]];

/// A word of three steady sounds of any length, between silences, and through `map`.
pub fn spoken(label: usize, seed: u64, map: impl Fn([f64; 2]) -> [f64; 2]) -> Utterance {
    let lengths: Vec<usize> = noise(5, seed).iter().map(|x| (12.0 + 8.0 * x) as usize).collect();
    let sounds =
        [[0.0; 2]].into_iter().chain(WORDS[label].map(|place| PLACES[place])).chain([[0.0; 2]]);
    let clean: Vec<[f64; 2]> =
        sounds.zip(&lengths).flat_map(|(sound, &len)| vec![map(sound); len]).collect();
    let values = clean
        .as_flattened()
        .iter()
        .zip(noise(2 * clean.len(), !seed))
        .map(|(x, noise)| (x + noise) as f32)
        .collect();
    Utterance::new(Features::new(values, 2).unwrap(), lengths[0]..clean.len() - lengths[4])
}

pub fn corpus(seeds: std::ops::Range<u64>) -> Vec<(Utterance, usize)> {
    seeds.map(|seed| (spoken(seed as usize % 3, seed, |x| x), seed as usize % 3)).collect()
}

pub fn examples(corpus: &[(Utterance, usize)]) -> Vec<Example<'_>> {
    corpus
        .iter()
        .enumerate()
        .map(|(i, (utterance, label))| Example::new(utterance, *label, i % 4))
        .collect()
}

pub fn small_hmm() -> HmmConfig {
    let mut config = HmmConfig::default();
    (config.states, config.mixtures, config.variance_floor) = (3, 1, Auto::Is(0.01));
    config
}

#[test]
fn both_recognisers_tell_words_apart_by_the_order_of_their_sounds() {
    let training = corpus(0..60);
    let (mut squared, mut no_silence) = (BayesConfig::default(), HmmConfig::default());
    (squared.criterion, no_silence.silence, no_silence.mixtures) = (Criterion::Squared, false, 3);
    let models: [&dyn Recogniser; 4] = [
        &HmmConfig::default().train(&examples(&training)).unwrap(),
        &no_silence.train(&examples(&training)).unwrap(),
        &BayesConfig::default().train(&examples(&training)).unwrap(),
        &squared.train(&examples(&training)).unwrap(),
    ];
    for (i, model) in models.iter().enumerate() {
        assert!(
            corpus(100..130)
                .iter()
                .all(|(utterance, label)| model.recognise(utterance) == Ok(*label)),
            "model {i}"
        );
    }
}

#[test]
fn training_finds_the_sounds_and_the_silence() {
    let hmm = small_hmm().train(&examples(&corpus(0..60))).unwrap();
    let expected: Vec<f64> =
        WORDS.as_flattened().iter().flat_map(|&place| PLACES[place]).chain([0.0; 2]).collect();
    assert_close(&hmm.means().concat(), &expected, 2, 0.07);
    let (clip, mut visited) = (spoken(1, 7, |x| x), hmm.align(&spoken(1, 7, |x| x), 1).unwrap());
    visited.dedup();
    assert_eq!(visited, [9, 3, 4, 5, 9]);
    assert_close(
        &[hmm.log_likelihood(&clip, 2).unwrap()],
        &hmm.scores(&clip).unwrap()[2..],
        1,
        0.01,
    );
}

#[test]
fn the_bayes_rule_is_its_formula() {
    let clips =
        [1.0, 3.0, 8.0, 12.0, 16.0].map(|x| Utterance::whole(Features::new(vec![x], 1).unwrap()));
    let mut config = BayesConfig::default();
    (config.runs, config.deviation_weight) = (1, Auto::Is(2.0));
    let training: Vec<_> = clips
        .iter()
        .zip([0, 0, 1, 1, 1])
        .map(|(clip, label)| Example::new(clip, label, 0))
        .collect();
    let rule = |prior: f64, mean: f64, variance: f64| {
        prior.ln() - variance.sqrt().ln() - (8.0 - mean).powi(2) / variance / 8.0
    };
    assert_close(
        &config.train(&training).unwrap().scores(&clips[2]).unwrap(),
        &[rule(0.4, 2.0, 1.0), rule(0.6, 12.0, 32.0 / 3.0)],
        2,
        1e-12,
    );
}

#[test]
fn tiny_and_constant_data_stay_finite_and_bad_data_is_refused() {
    let clip = |values: Vec<f32>, len| Utterance::whole(Features::new(values, len).unwrap());
    let (flat, short) = (clip(vec![1.0; 40], 2), clip(vec![1.0, 2.0], 2));
    let training = [Example::new(&flat, 0, 0), Example::new(&short, 1, 1)];
    let hmm = HmmConfig::default().train(&training).unwrap();
    for model in [&hmm as &dyn Recogniser, &BayesConfig::default().train(&training).unwrap()] {
        assert!(
            model.scores(&flat).unwrap().iter().all(|score| score.is_finite())
                && model.recognise(&short) == Ok(1)
        );
        assert_refused(model.recognise(&clip(vec![], 2)), &["at least one frame"]);
        assert_refused(model.recognise(&clip(vec![0.0; 3], 3)), &["3 values"]);
    }
    assert_refused(HmmConfig::default().train(&training[1..]), &["label = 0", "no example"]);
}

#[test]
fn folds_never_share_a_speaker() {
    let speakers = ["a", "b", "a", "c", "a", "d", "b", "a"];
    assert_eq!(assign_folds(&speakers, 2).unwrap(), [0, 1, 0, 1, 0, 1, 1, 0]);
    assert_eq!(assign_folds(&speakers, 4).unwrap(), [0, 1, 0, 2, 0, 3, 1, 0]);
    assert_refused(assign_folds(&speakers, 5), &["folds = 5", "4 speakers"]);
}
