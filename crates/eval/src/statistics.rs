//! Intervals for an accuracy, and two-sided tests of whether systems differ on the same clips.

use std::collections::BTreeMap;

use cepstra_core::{Error, Result, check};
use statrs::distribution::{Binomial, ChiSquared, ContinuousCDF, DiscreteCDF, Normal, StudentsT};

pub use crate::jackknife::{Jackknife, Lead};
pub use crate::rounds::Rounds;

/// The outcome of a test.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Test {
    /// z, Q or t.
    pub statistic: f64,
    /// The chance of so large a statistic if the systems are equally good.
    pub p: f64,
}

const NO_DIFFERENCE: Test = Test { statistic: 0.0, p: 1.0 };

/// An interval for the accuracy on new speakers, at a `level` such as 0.95, from each clip's 1 or 0
/// in one or more rounds.
///
/// One speaker's clips succeed and fail together. So this is Wilson's interval with Student's t for
/// the number of speakers, and the number of clips divided by the design effect. That effect also
/// allows for chance in training.
pub fn speaker_interval_over(marks: &Rounds, speakers: &[usize], level: f64) -> Result<[f64; 2]> {
    if speakers.is_empty() || speakers.len() != marks.means.len() {
        return Err(Error::length(
            "the list of speakers",
            speakers.len(),
            marks.means.len().max(1),
        ));
    }
    let mut tallies: BTreeMap<usize, [f64; 2]> = BTreeMap::new();
    for (mark, &speaker) in marks.means.iter().zip(speakers) {
        let [correct, total] = tallies.entry(speaker).or_default();
        *correct += mark;
        *total += 1.0;
    }
    widened_interval(&Vec::from_iter(tallies.into_values()), marks.variance, level)
}

fn widened_interval(speakers: &[[f64; 2]], training_variance: f64, level: f64) -> Result<[f64; 2]> {
    check::number("level", level, 0.5..=0.999_999)?;
    let [correct, total] = [0, 1].map(|i| speakers.iter().map(|speaker| speaker[i]).sum::<f64>());
    let count = speakers.len() as f64;
    let share = correct / total;
    let if_independent = share * (1.0 - share) / total;
    let squares: f64 = speakers.iter().map(|[own, of]| ((own - share * of) / total).powi(2)).sum();
    let (quantile, between) = match StudentsT::new(0.0, 1.0, count - 1.0) {
        Ok(student) => (student.inverse_cdf(0.5 + level / 2.0), count / (count - 1.0) * squares),
        Err(_) => (Normal::standard().inverse_cdf(0.5 + level / 2.0), 0.0),
    };
    let variance = between.max(if_independent) + training_variance;
    let design_effect = if if_independent > 0.0 { variance / if_independent } else { 1.0 };
    Ok(wilson(share, total / design_effect, quantile))
}

fn wilson(share: f64, trials: f64, z: f64) -> [f64; 2] {
    let pull = z * z / trials;
    let half = (pull * share * (1.0 - share) + pull * pull / 4.0).sqrt();
    [-half, half].map(|side| ((share + pull / 2.0 + side) / (1.0 + pull)).clamp(0.0, 1.0))
}

/// McNemar's test, from the numbers of clips that only the first, and only the second, got right.
///
/// z has no continuity correction, as in Li and Chang. p is the exact binomial one.
///
/// # Examples
///
/// ```
/// // z = (4 − 0)/√4. Four tosses of a coin all fall the same way in 2 cases of 16.
/// let test = cepstra_eval::statistics::mcnemar(4, 0);
/// assert_eq!(test.statistic, 2.0);
/// assert!((test.p - 2.0 / 16.0).abs() < 1e-9);
/// ```
pub fn mcnemar(only_first: usize, only_second: usize) -> Test {
    let (first, second) = (only_first as f64, only_second as f64);
    match Binomial::new(0.5, (only_first as u64).saturating_add(only_second as u64)) {
        Ok(chance) if only_first != only_second => Test {
            statistic: (first - second) / (first + second).sqrt(),
            p: (2.0 * chance.cdf(only_first.min(only_second) as u64)).min(1.0),
        },
        _ => NO_DIFFERENCE,
    }
}

/// Cochran's Q, from whether each system got each clip right.
pub fn cochran_q(systems: &[impl AsRef<[bool]>]) -> Result<Test> {
    let clips = systems.first().map_or(0, |system| system.as_ref().len());
    if let Some(other) = systems.iter().find(|system| system.as_ref().len() != clips) {
        return Err(Error::length("a system's list of clips", other.as_ref().len(), clips));
    }
    let count = systems.len() as f64;
    let by_system = || {
        systems.iter().map(|system| system.as_ref().iter().filter(|&&right| right).count() as f64)
    };
    let by_clip =
        (0..clips).map(|clip| systems.iter().filter(|system| system.as_ref()[clip]).count() as f64);
    let (total, disagreement) =
        (by_system().sum::<f64>(), by_clip.map(|right| right * (count - right)).sum::<f64>());
    let q = (count - 1.0)
        * (count * by_system().map(|right| right * right).sum::<f64>() - total * total)
        / disagreement;
    Ok(ChiSquared::new(count - 1.0)
        .ok()
        .filter(|_| q > 0.0)
        .map_or(NO_DIFFERENCE, |chance| Test { statistic: q, p: chance.sf(q) }))
}

/// The paired t-test, from the difference within each pair.
pub fn paired_t(differences: &[f64]) -> Result<Test> {
    check::finite(differences)?;
    let count = differences.len() as f64;
    let student = StudentsT::new(0.0, 1.0, count - 1.0)
        .map_err(|_| Error::length("the list of pairs", differences.len(), "at least 2"))?;
    let mean = differences.iter().sum::<f64>() / count;
    let variance = differences.iter().map(|difference| (difference - mean).powi(2)).sum::<f64>()
        / (count - 1.0);
    let t = mean / (variance / count).sqrt();
    Ok(if t.is_nan() { NO_DIFFERENCE } else { Test { statistic: t, p: 2.0 * student.sf(t.abs()) } })
}

/// Holm's correction of p-values for their number, in the same order.
pub fn holm(p_values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut corrected, mut highest) = (vec![0.0; p_values.len()], 0.0_f64);
    for (rank, index) in order.into_iter().enumerate() {
        highest = highest.max(p_values[index] * (p_values.len() - rank) as f64);
        corrected[index] = highest.min(1.0);
    }
    corrected
}
