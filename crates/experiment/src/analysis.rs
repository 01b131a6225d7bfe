//! From decisions to a ranking, intervals and tests.

use anyhow::Result;
use cepstra_eval::statistics::{self, Test};

use crate::corpus::Truth;
use crate::trials::{Experiment, Run};

/// The chance, over all comparisons together, of calling a difference real when it is not.
pub const ALPHA: f64 = 0.05;

pub struct Analysis {
    pub experiment: Experiment,
    pub runs: Vec<Run>,
    /// The candidates, best first: by mean accuracy, or with no labels by cepstral deviation.
    pub order: Vec<usize>,
    /// By candidate and condition; empty with no labels.
    pub scores: Vec<Vec<Score>>,
    /// Cochran's Q over all candidates, for each condition.
    pub overall: Vec<Test>,
    /// Every pair in every condition.
    pub differences: Vec<Difference>,
}

pub struct Score {
    right: Vec<bool>,
    /// Each speaker's number right, and number of clips.
    speakers: Vec<[usize; 2]>,
    pub correct: usize,
    pub percent: f64,
    pub interval: [f64; 2],
}

pub struct Difference {
    pub condition: usize,
    /// The better candidate, or the better ranked of equals, and the other.
    pub pair: [usize; 2],
    /// The clips that only the first, and only the second, got right.
    pub only: [usize; 2],
    /// McNemar's test over clips and the paired t-test over speakers, with corrected p-values.
    pub tests: [Test; 2],
}

impl Difference {
    /// Clips alone would overstate the evidence, as one speaker's are alike; so both tests must agree.
    pub fn p(&self) -> f64 {
        self.tests[0].p.max(self.tests[1].p)
    }

    pub fn is_significant(&self) -> bool {
        self.p() < ALPHA
    }
}

impl Score {
    fn new(decisions: &[usize], truth: &Truth) -> Result<Self> {
        let right: Vec<bool> = decisions
            .iter()
            .zip(&truth.labels.of_clip)
            .map(|(decision, label)| decision == label)
            .collect();
        let mut speakers = vec![[0; 2]; truth.speakers.names.len()];
        for (&right, &speaker) in right.iter().zip(&truth.speakers.of_clip) {
            speakers[speaker] =
                [speakers[speaker][0] + usize::from(right), speakers[speaker][1] + 1];
        }
        let correct = right.iter().filter(|&&right| right).count();
        let interval =
            statistics::speaker_interval(&speakers, 1.0 - ALPHA)?.map(|share| 100.0 * share);
        Ok(Self {
            percent: 100.0 * correct as f64 / right.len() as f64,
            right,
            speakers,
            correct,
            interval,
        })
    }

    fn against(&self, other: &Self, condition: usize, pair: [usize; 2]) -> Result<Difference> {
        let only = [true, false].map(|side| {
            self.right
                .iter()
                .zip(&other.right)
                .filter(|&(&own, &other)| own == side && other != side)
                .count()
        });
        let gaps: Vec<f64> = self
            .speakers
            .iter()
            .zip(&other.speakers)
            .map(|(own, other)| (own[0] as f64 - other[0] as f64) / own[1] as f64)
            .collect();
        Ok(Difference {
            condition,
            pair,
            only,
            tests: [statistics::mcnemar(only[0], only[1]), statistics::paired_t(&gaps)?],
        })
    }
}

impl Analysis {
    pub fn new(experiment: Experiment, runs: Vec<Run>) -> Result<Self> {
        let mut analysis = Self {
            experiment,
            order: (0..runs.len()).collect(),
            runs,
            scores: Vec::new(),
            overall: Vec::new(),
            differences: Vec::new(),
        };
        let Some(truth) = &analysis.experiment.corpus.truth else {
            let deviation = |candidate: &usize| {
                analysis.runs[*candidate]
                    .trials
                    .iter()
                    .filter_map(|trial| Some(trial.deviations?[1]))
                    .sum::<f64>()
            };
            analysis.order.sort_by(|a, b| deviation(a).total_cmp(&deviation(b)));
            return Ok(analysis);
        };
        let scores = |run: &Run| {
            run.trials.iter().map(|trial| Score::new(&trial.decisions, truth)).collect()
        };
        analysis.scores = analysis.runs.iter().map(scores).collect::<Result<_>>()?;
        analysis.order.sort_by_key(|&candidate| {
            std::cmp::Reverse(
                analysis.scores[candidate].iter().map(|score| score.correct).sum::<usize>(),
            )
        });
        analysis.test()?;
        Ok(analysis)
    }

    fn test(&mut self) -> Result<()> {
        for condition in 0..self.experiment.conditions.len() {
            let score = |candidate: usize| &self.scores[candidate][condition];
            self.overall.push(statistics::cochran_q(
                &self.order.iter().map(|&candidate| &score(candidate).right).collect::<Vec<_>>(),
            )?);
            let mut ranked = self.order.clone();
            ranked.sort_by_key(|&candidate| std::cmp::Reverse(score(candidate).correct));
            for (place, &better) in ranked.iter().enumerate() {
                for &worse in &ranked[place + 1..] {
                    self.differences.push(score(better).against(
                        score(worse),
                        condition,
                        [better, worse],
                    )?);
                }
            }
        }
        for test in 0..2 {
            let corrected = statistics::holm(
                &self
                    .differences
                    .iter()
                    .map(|difference| difference.tests[test].p)
                    .collect::<Vec<_>>(),
            );
            self.differences
                .iter_mut()
                .zip(corrected)
                .for_each(|(difference, p)| difference.tests[test].p = p);
        }
        Ok(())
    }

    pub fn name(&self, candidate: usize) -> &str {
        &self.experiment.candidates[candidate].name
    }

    pub fn mean_percent(&self, candidate: usize) -> f64 {
        self.scores[candidate].iter().map(|score| score.percent).sum::<f64>()
            / self.scores[candidate].len() as f64
    }

    /// Whether no other candidate is significantly better in a condition.
    pub fn is_unbeaten(&self, candidate: usize, condition: usize) -> bool {
        !self.differences.iter().any(|difference| {
            difference.condition == condition
                && difference.pair[1] == candidate
                && difference.is_significant()
        })
    }
}
