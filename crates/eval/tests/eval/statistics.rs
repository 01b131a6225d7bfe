//! The figures are SciPy 1.17's, or Li and Chang's.

use cepstra_eval::statistics::*;
use cepstra_testkit::assert_close;

/// The 95% interval of one round, from each speaker's `[correct, total]`.
fn interval(tallies: &[[usize; 2]]) -> [f64; 2] {
    let clips = tallies.iter().enumerate().flat_map(|(speaker, &[correct, total])| {
        (0..total).map(move |clip| (f64::from(clip < correct), speaker))
    });
    let (marks, speakers): (Vec<f64>, Vec<usize>) = clips.unzip();
    let rounds = Rounds::new(&[marks], &[vec![0; speakers.len()]], 1).unwrap();
    speaker_interval_over(&rounds, &speakers, 0.95).unwrap()
}

#[test]
fn mcnemar_and_cochran_give_the_papers_values() {
    let systems = [true, false].map(|first| {
        [vec![first; 265], vec![!first; 120], vec![true; 1127], vec![false; 11]].concat()
    });
    assert_close(
        &[mcnemar(265, 120).statistic, cochran_q(&systems).unwrap().statistic],
        &[7.3899, 54.6104],
        2,
        5e-5,
    );
}

#[test]
fn the_tests_agree_with_scipy() {
    // binomtest, with proportion_ci(method="wilson").
    assert_close(&interval(&[[81, 100]]), &[0.722211546209, 0.874852484902], 2, 1e-9);
    assert_close(
        &[mcnemar(265, 120).p / 1.10709364478e-13, mcnemar(3, 12).p / 0.03515625],
        &[1.0; 2],
        2,
        1e-8,
    );
    // ttest_1samp.
    let t = paired_t(&[0.5, -0.25, 1.5, 2.0, 0.75]).unwrap();
    assert_close(&[t.statistic, t.p], &[2.29527616703, 0.0833712891174], 2, 1e-9);
    // friedmanchisquare, which on two-valued data is Cochran's Q.
    let q = cochran_q(
        &["11011011", "01001010", "11111011"]
            .map(|row| row.chars().map(|c| c == '1').collect::<Vec<_>>()),
    )
    .unwrap();
    assert_close(&[q.statistic, q.p], &[6.5, 0.0387742078317], 2, 1e-9);
}

#[test]
fn equal_systems_do_not_differ() {
    assert_eq!(
        [
            mcnemar(0, 0).p,
            paired_t(&[0.0; 4]).unwrap().p,
            cochran_q(&[[true, false]; 3]).unwrap().p
        ],
        [1.0; 3]
    );
}

#[test]
fn holm_steps_down() {
    assert_close(&holm(&[0.04, 0.01, 0.03, 0.6]), &[0.09, 0.04, 0.09, 0.6], 4, 1e-15);
}

#[test]
fn speakers_who_differ_widen_the_interval() {
    // All right or all wrong: 4 speakers are worth 3 trials, with t = 3.182446 for 3 degrees.
    let half = 0.5 * 3.182_446 / (3.182_446_f64.powi(2) + 3.0).sqrt();
    assert_close(
        &interval(&[[50, 50], [0, 50], [50, 50], [0, 50]]),
        &[0.5 - half, 0.5 + half],
        2,
        1e-6,
    );
    assert!(interval(&[[25, 50]; 4])[0] > 0.38);
}

#[test]
fn the_jackknife_of_even_speakers_is_students_test_of_their_means() {
    // `ttest_1samp([1, 0.5, 0.75, -0.25, 0.5], 0)`, and its interval at 1 − 0.05/3.
    let right: [i32; 5] = [4, 2, 3, -1, 2];
    let gap = |clip: usize| {
        f64::from(right[clip / 4].signum() * i32::from(clip as i32 % 4 < right[clip / 4].abs()))
    };
    let gaps: Vec<f64> = (0..20).map(gap).collect();
    let speakers: Vec<usize> = (0..20).map(|clip| clip / 4).collect();
    let lead = Jackknife::new(&speakers, 3, 0.95).unwrap().lead(&gaps).unwrap();
    let expected = [0.5, 0.0751305, 3.0 * 0.0751305, -0.3284579, 1.3284579];
    let [low, high] = lead.interval;
    assert_close(&[lead.mean, lead.p_raw, lead.p, low, high], &expected, 5, 1e-6);

    let alone = Jackknife::new(&[7; 20], 1, 0.95).unwrap().lead(&gaps).unwrap();
    assert_eq!((alone.p, alone.interval), (1.0, [f64::NEG_INFINITY, f64::INFINITY]));
}
