//! From decisions to scores, a ranking, and tests of the differences.

use std::cmp::Reverse;
use std::ops::Range;

use anyhow::Result;
use cepstra_eval::statistics::{self, Jackknife, Rounds, Test};

use crate::results::{ALPHA, Difference, FrontEnd, Protocol, Results, Round, Score, Trial};

/// Scores and ranks the front-ends, and tests every pair.
pub fn conclude(results: &mut Results) -> Result<()> {
    let Some(protocol) = &results.protocol else {
        let deviation =
            |own: &FrontEnd| own.mean_deviation_db().filter(|db| !db.is_nan()).unwrap_or(f64::MAX);
        results.front_ends.sort_by(|a, b| deviation(a).total_cmp(&deviation(b)));
        return Ok(());
    };
    let correct = |own: &FrontEnd| -> usize {
        let scored = |trial| marks(trial, protocol).into_iter().take(protocol.scored_rounds);
        own.trials.iter().flat_map(scored).flatten().filter(|&is_right| is_right).count()
    };
    results.front_ends.sort_by_cached_key(|own| Reverse(correct(own)));

    let marks_of = |own: &FrontEnd| own.trials.iter().map(|trial| marks(trial, protocol)).collect();
    let sheet = Sheet::new(results.front_ends.iter().map(marks_of).collect(), protocol);
    for (front_end, marks) in results.front_ends.iter_mut().zip(&sheet.marks) {
        for (trial, marks) in front_end.trials.iter_mut().zip(marks) {
            trial.score = Some(sheet.score(marks)?);
        }
    }
    results.overall = sheet.overall()?;
    results.by_condition = sheet.by_condition()?;
    Ok(())
}

/// Whether each tested clip was recognised, by round and clip.
type Marks = Vec<Vec<bool>>;

fn marks(trial: &Trial, protocol: &Protocol) -> Marks {
    let of_round = |decisions: &[Option<usize>]| {
        let is_right = |clip: usize| decisions[clip] == Some(protocol.labels.of_clip[clip]);
        protocol.tested().map(is_right).collect()
    };
    trial.decisions_by_round().map(of_round).collect()
}

/// What every front-end got right.
struct Sheet {
    /// By front-end and condition.
    marks: Vec<Vec<Marks>>,
    /// The speaker of each tested clip.
    speakers: Vec<usize>,
    /// The fold of each tested clip, in each round.
    folds: Vec<Vec<usize>>,
    scored_rounds: usize,
}

impl Sheet {
    fn new(marks: Vec<Vec<Marks>>, protocol: &Protocol) -> Self {
        let folds_of = |round: &Round| round.fold_of_clip.iter().flatten().copied().collect();
        Self {
            marks,
            speakers: protocol.speakers_of_tested(),
            folds: protocol.rounds.iter().map(folds_of).collect(),
            scored_rounds: protocol.scored_rounds,
        }
    }

    fn correct(&self, marks: &Marks) -> usize {
        marks[..self.scored_rounds].iter().flatten().filter(|&&is_right| is_right).count()
    }

    fn score(&self, marks: &Marks) -> Result<Score> {
        let values: Vec<Vec<f64>> =
            marks.iter().map(|round| round.iter().map(|&mark| mark.into()).collect()).collect();
        let rounds = Rounds::new(&values, &self.folds, self.scored_rounds)?;
        let interval = statistics::speaker_interval_over(&rounds, &self.speakers, 1.0 - ALPHA)?;
        let correct = self.correct(marks);
        let total = self.scored_rounds * self.speakers.len();
        Ok(Score {
            correct,
            total,
            percent: 100.0 * correct as f64 / total as f64,
            interval: interval.map(|share| 100.0 * share),
        })
    }

    fn overall(&self) -> Result<Vec<Difference>> {
        self.differences(0..self.marks[0].len(), &self.jackknife(1)?)
    }

    fn by_condition(&self) -> Result<Vec<Vec<Difference>>> {
        let conditions = self.marks[0].len();
        let jackknife = self.jackknife(conditions)?;
        let mut all = Vec::new();
        for condition in 0..conditions {
            let mut differences = self.differences(condition..condition + 1, &jackknife)?;
            for own in &mut differences {
                own.mcnemar = Some(statistics::mcnemar(own.only[0], own.only[1]));
                own.speaker_t = self.speaker_t([own.better, own.worse], condition);
            }
            all.push(differences);
        }
        correct_by_holm(all.iter_mut().flatten().flat_map(|own| &mut own.mcnemar).collect());
        correct_by_holm(all.iter_mut().flatten().flat_map(|own| &mut own.speaker_t).collect());
        Ok(all)
    }

    /// The test of every pair, so many times over. One speaker's clips stand in for speakers.
    fn jackknife(&self, times: usize) -> Result<Jackknife> {
        let pairs = self.marks.len() * (self.marks.len() - 1) / 2;
        let is_one_voice = self.speakers.iter().all(|&speaker| speaker == self.speakers[0]);
        let units =
            if is_one_voice { (0..self.speakers.len()).collect() } else { self.speakers.clone() };
        Ok(Jackknife::new(&units, (pairs * times).max(1), 1.0 - ALPHA)?)
    }

    /// Every pair over these `conditions`, by the rank there of the better and then the worse.
    fn differences(
        &self,
        conditions: Range<usize>,
        jackknife: &Jackknife,
    ) -> Result<Vec<Difference>> {
        let marks = |front_end: usize| &self.marks[front_end][conditions.clone()];
        let mut ranked: Vec<usize> = (0..self.marks.len()).collect();
        ranked.sort_by_cached_key(|&own| {
            Reverse(marks(own).iter().map(|marks| self.correct(marks)).sum::<usize>())
        });

        let mut differences = Vec::new();
        for (place, &better) in ranked.iter().enumerate() {
            for &worse in &ranked[place + 1..] {
                let mut only = [0; 2];
                let mut gaps = vec![vec![0.0; self.speakers.len()]; self.folds.len()];
                for (first, second) in marks(better).iter().zip(marks(worse)) {
                    for (round, (first, second)) in first.iter().zip(second).enumerate() {
                        for clip in (0..first.len()).filter(|&clip| first[clip] != second[clip]) {
                            only[usize::from(second[clip])] += usize::from(round == 0);
                            gaps[round][clip] += if first[clip] { 1.0 } else { -1.0 };
                        }
                    }
                }
                let rounds = Rounds::new(&gaps, &self.folds, self.scored_rounds)?;
                let lead = jackknife.lead_over(&rounds)?;
                let in_points =
                    |gap: f64| (100.0 * gap / conditions.len() as f64).clamp(-100.0, 100.0);
                differences.push(Difference {
                    better,
                    worse,
                    points: in_points(lead.mean),
                    interval: lead.interval.map(in_points),
                    p_raw: lead.p_raw,
                    p: lead.p,
                    only,
                    mcnemar: None,
                    speaker_t: None,
                });
            }
        }
        Ok(differences)
    }

    /// None with a single speaker.
    fn speaker_t(&self, pair: [usize; 2], condition: usize) -> Option<Test> {
        let [first, second] = pair.map(|own| &self.marks[own][condition][..self.scored_rounds]);
        let mut sums = vec![[0.0; 2]; self.speakers.iter().max()? + 1];
        for (first, second) in first.iter().zip(second) {
            for (clip, &speaker) in self.speakers.iter().enumerate() {
                let [gap, clips] = &mut sums[speaker];
                *gap += f64::from(first[clip]) - f64::from(second[clip]);
                *clips += 1.0;
            }
        }
        let tested = sums.iter().filter(|[_, clips]| *clips > 0.0);
        statistics::paired_t(&tested.map(|[gap, clips]| gap / clips).collect::<Vec<_>>()).ok()
    }
}

fn correct_by_holm(tests: Vec<&mut Test>) {
    let corrected = statistics::holm(&tests.iter().map(|test| test.p).collect::<Vec<_>>());
    tests.into_iter().zip(corrected).for_each(|(test, p)| test.p = p);
}

#[cfg(test)]
mod tests;
