//! Whether one system leads another on speakers in general, and not just on these clips.
//!
//! Speaker s has the share hₛ of the N clips, and their gaps exceed what the mean gap m predicts by
//! eₛ in all. Leaving them out moves m by eₛ/(N·(1 − hₛ)). Over G speakers that gives
//!
//! ```text
//! variance = (G − 1)/G · Σ (eₛ/(N·(1 − hₛ)))²
//! ```
//!
//! m/√variance is judged by Student's t with 1/Σhₛ² − 1 degrees of freedom, so a few speakers with
//! most of the clips count as few. Bonferroni's correction makes p-values and intervals joint.
//!
//! The variance of training, from [`Rounds`], is added to that. Satterthwaite's rule then lowers the
//! degrees of freedom, if that part is large and rests on few models.

use std::collections::BTreeMap;

use cepstra_core::{Error, Result, check};
use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::rounds::Rounds;

/// A test of a family of differences on the same clips, by leaving out one speaker at a time.
///
/// ```
/// use cepstra_eval::statistics::Jackknife;
///
/// // Twenty speakers with five clips each. The first system alone is right on every third clip.
/// let speakers: Vec<usize> = (0..100).map(|clip| clip / 5).collect();
/// let gaps: Vec<f64> = (0..100).map(|clip| f64::from(clip % 3 == 0)).collect();
/// let lead = Jackknife::new(&speakers, 1, 0.95)?.lead(&gaps)?;
/// assert!(lead.p < 0.001 && lead.interval[0] > 0.25);
/// # Ok::<(), cepstra_eval::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Jackknife {
    speaker_of_clip: Vec<usize>,
    /// Each speaker's number of clips.
    sizes: Vec<f64>,
    effective_speakers: f64,
    comparisons: f64,
    level: f64,
}

/// By how much one system leads another.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Lead {
    /// The mean gap over the clips.
    pub mean: f64,
    /// Where the true mean lies. The family's intervals hold all at once.
    pub interval: [f64; 2],
    /// The two-sided p-value of this comparison alone.
    pub p_raw: f64,
    /// The same, corrected for the family. It is below 1 − level just if the interval lacks 0.
    pub p: f64,
}

impl Jackknife {
    /// The test for clips of these `speakers`, a family of so many `comparisons`, and a `level` such
    /// as 0.95. Where clips are independent, give each a speaker of its own.
    pub fn new<S: Ord>(speakers: &[S], comparisons: usize, level: f64) -> Result<Self> {
        check::number("level", level, 0.5..=0.999_999)?;
        check::count("comparisons", comparisons, 1..=usize::MAX)?;
        let mut numbers = BTreeMap::new();
        let number = |speaker| {
            let next = numbers.len();
            *numbers.entry(speaker).or_insert(next)
        };
        let speaker_of_clip: Vec<usize> = speakers.iter().map(number).collect();
        let mut sizes = vec![0.0; numbers.len()];
        speaker_of_clip.iter().for_each(|&speaker| sizes[speaker] += 1.0);

        let squares: f64 = sizes.iter().map(|size| size * size).sum();
        let effective_speakers = (speakers.len() as f64).powi(2) / squares;
        if speakers.is_empty() {
            return Err(Error::length("the list of clips", 0, "at least one"));
        }
        let comparisons = comparisons as f64;
        Ok(Self { speaker_of_clip, sizes, effective_speakers, comparisons, level })
    }

    /// How many speakers with equal shares of the clips would tell as much.
    pub fn effective_speakers(&self) -> f64 {
        self.effective_speakers
    }

    /// The lead of the first system, from its number right less the second's on each clip. With one speaker
    /// nothing can be told, and the interval has no ends.
    pub fn lead(&self, gaps: &[f64]) -> Result<Lead> {
        self.lead_over(&Rounds::new(&[gaps.to_vec()], &[vec![0; gaps.len()]], 1)?)
    }

    /// The same from the gaps in several rounds, which also allows for chance in training.
    pub fn lead_over(&self, rounds: &Rounds) -> Result<Lead> {
        let gaps = &rounds.means;
        if gaps.len() != self.speaker_of_clip.len() {
            return Err(Error::length("the list of gaps", gaps.len(), self.speaker_of_clip.len()));
        }
        let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
        let variance = self.variance(&rounds.usual) + rounds.variance;
        let of_speakers = (self.effective_speakers - 1.0).max(1.0);
        let training_share = rounds.variance / variance;
        let joint = 1.0
            / ((1.0 - training_share).powi(2) / of_speakers
                + training_share.powi(2) / rounds.freedom);
        let student = StudentsT::new(0.0, 1.0, joint.min(of_speakers))
            .expect("both degrees of freedom are above 0");

        let error = variance.sqrt();
        let reach = -student.inverse_cdf((1.0 - self.level) / 2.0 / self.comparisons);
        let p_raw = if mean == 0.0 { 1.0 } else { 2.0 * student.sf(mean.abs() / error) };
        Ok(Lead {
            mean,
            interval: [mean - reach * error, mean + reach * error],
            p_raw,
            p: (p_raw * self.comparisons).min(1.0),
        })
    }

    fn variance(&self, gaps: &[f64]) -> f64 {
        if self.sizes.len() == 1 {
            return f64::INFINITY;
        }
        let clips = gaps.len() as f64;
        let mean = gaps.iter().sum::<f64>() / clips;
        let mut excesses = vec![0.0; self.sizes.len()];
        for (gap, &speaker) in gaps.iter().zip(&self.speaker_of_clip) {
            excesses[speaker] += gap - mean;
        }
        let shifts = excesses.iter().zip(&self.sizes).map(|(excess, size)| excess / (clips - size));
        let speakers = self.sizes.len() as f64;
        let between = (speakers - 1.0) / speakers * shifts.map(|shift| shift * shift).sum::<f64>();
        // A few speakers with a few clips may agree exactly by chance, which is no certainty.
        let if_independent = gaps.iter().map(|gap| (gap / clips).powi(2)).sum::<f64>();
        // Nor is it one if no clip differs: the next might, so the error is at least one clip's.
        between.max(if_independent / 4.0).max(clips.powi(-2))
    }
}
