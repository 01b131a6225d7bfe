//! The verdict on simulated corpora, where the truth is known.

use rand::SeedableRng;
use rand::rngs::Xoshiro256PlusPlus;
use rand_distr::{Distribution, StandardNormal};
use rayon::prelude::*;

use super::*;

mod training;

const RUNS: u64 = 1000;

/// Each number of clips in our part of Speech Commands, and how many speakers have it.
#[rustfmt::skip]
const COMMANDS: [(usize, usize); 26] = [
    (1, 5), (2, 3), (3, 5), (4, 2), (5, 3), (6, 2), (7, 7), (8, 11), (9, 11), (10, 10), (11, 10), (12, 5), (13, 8),
    (14, 4), (15, 1), (18, 1), (33, 1), (39, 1), (40, 2), (42, 2), (43, 2), (44, 1), (45, 4), (49, 1), (50, 1), (70, 1),
];

fn commands() -> Vec<usize> {
    COMMANDS.iter().flat_map(|&(clips, speakers)| vec![clips; speakers]).collect()
}

/// The variances of what sets two equal front-ends apart: how well each suits a speaker, and chance.
type Unlikeness = [f64; 2];
/// They disagree on a clip in twelve, and their gap has a standard error of 0.9 points on these
/// sizes. So do real front-ends on clean Speech Commands.
const CLEAN: Unlikeness = [0.01, 0.1];
/// The standard error is 1.3 points, as for real front-ends in white noise at 10 dB.
const NOISY: Unlikeness = [0.03, 0.15];

/// A clip is right if a sum of normal effects is above zero: of the speaker, of the clip, and those
/// of `Unlikeness`. Their variances add up to 1, so a skill is the quantile of an accuracy.
fn simulate(
    sizes: &[usize],
    skills: &[f64],
    [fit, luck]: Unlikeness,
    conditions: usize,
    seed: u64,
) -> Sheet {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut normals = |count: usize, variance: f64| -> Vec<f64> {
        StandardNormal.sample_iter(&mut rng).take(count).map(|x: f64| x * variance.sqrt()).collect()
    };
    let speakers: Vec<usize> =
        sizes.iter().enumerate().flat_map(|(speaker, &size)| vec![speaker; size]).collect();
    let of_speaker = normals(sizes.len(), 0.2);
    let of_clip = normals(speakers.len(), 0.8 - fit - luck);
    let front_end = |skill: &f64| {
        let suits = normals(sizes.len(), fit);
        let condition = |_| {
            let chance = normals(speakers.len(), luck).into_iter().zip(&of_clip).zip(&speakers);
            let is_right = |((luck, clip), &s): ((f64, &f64), &usize)| {
                skill + of_speaker[s] + clip + suits[s] + luck > 0.0
            };
            vec![chance.map(is_right).collect()]
        };
        (0..conditions).map(condition).collect()
    };
    let marks = skills.iter().map(front_end).collect();
    Sheet { marks, folds: vec![vec![0; speakers.len()]], speakers, scored_rounds: 1 }
}

fn percent_of_runs(holds: impl Fn(u64) -> bool + Sync) -> f64 {
    100.0 * (0..RUNS).into_par_iter().filter(|&seed| holds(seed)).count() as f64 / RUNS as f64
}

/// The quantiles of 85% and 80%.
const GOOD: f64 = 1.0364;
const WORSE: f64 = 0.8416;

#[test]
fn equal_front_ends_are_told_apart_about_one_time_in_twenty() {
    let falling: Vec<usize> = (0..20).map(|rank| (150.0 * 0.85_f64.powi(rank)) as usize).collect();
    let corpora = [("commands", commands()), ("even", vec![20; 30]), ("falling", falling)];
    for (name, sizes) in corpora {
        for front_ends in [2, 6] {
            let false_findings = percent_of_runs(|seed| {
                let overall =
                    simulate(&sizes, &vec![GOOD; front_ends], NOISY, 1, seed).overall().unwrap();
                overall.iter().any(Difference::is_significant)
            });
            println!("{name}, {front_ends} front-ends: {false_findings}%");
            // The upper end is 5% and two standard errors of a thousand runs.
            assert!(
                (2.0..=6.4).contains(&false_findings),
                "{name}, {front_ends}: {false_findings}%"
            );
        }
    }
}

#[test]
fn no_odd_corpus_or_number_of_conditions_makes_false_findings_common() {
    let lopsided = [vec![400, 200, 100], vec![10; 27]].concat();
    for (sizes, conditions) in
        [(lopsided, 1), (vec![100; 6], 1), (vec![4; 4], 1), (vec![50; 2], 1), (vec![15; 20], 4)]
    {
        let false_findings = percent_of_runs(|seed| {
            let cells =
                simulate(&sizes, &[GOOD; 3], NOISY, conditions, seed).by_condition().unwrap();
            cells.iter().flatten().any(Difference::is_significant)
        });
        println!("{} speakers: {false_findings}%", sizes.len());
        assert!(false_findings <= 6.4, "{sizes:?}: {false_findings}%");
    }
}

#[test]
fn five_points_on_speech_commands_are_nearly_always_found_and_lie_in_the_interval() {
    // The last is the limit that the manual states: many front-ends in one noisy condition.
    let cases = [(2, CLEAN, 95.0), (6, CLEAN, 95.0), (2, NOISY, 95.0), (6, NOISY, 70.0)];
    for (front_ends, unlikeness, least) in cases {
        let skills = [vec![GOOD], vec![WORSE; front_ends - 1]].concat();
        let planted = |seed| {
            let overall = simulate(&commands(), &skills, unlikeness, 1, seed).overall().unwrap();
            overall.into_iter().find(|own| [own.better, own.worse] == [0, 1])
        };
        let found = percent_of_runs(|seed| planted(seed).is_some_and(|own| own.is_significant()));
        let covered = percent_of_runs(|seed| {
            planted(seed).is_some_and(|own| (own.interval[0]..own.interval[1]).contains(&5.0))
        });
        println!("{front_ends} front-ends: found {found}%, covered {covered}%");
        assert!(found >= least && covered >= 93.6, "{front_ends}: {found}%, {covered}%");
    }
}

#[test]
fn a_difference_is_significant_just_when_its_interval_lacks_zero() {
    for seed in 0..50 {
        let sheet = simulate(&[30; 9], &[GOOD, WORSE, 0.5], NOISY, 2, seed);
        for own in sheet.by_condition().unwrap().concat().iter().chain(&sheet.overall().unwrap()) {
            assert_eq!(own.is_significant(), own.interval[0] > 0.0, "{own:?}");
        }
    }
}
