//! Maximum-likelihood linear regression of the means: μ becomes A·μ + b.

use cepstra_core::Result;
use nalgebra::{DMatrix, DVector};

use super::mixture::{Counts, State};
use super::{Hmm, emissions, training};
use crate::Utterance;

/// Which Gaussians share a transform.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegressionClasses {
    /// All of them.
    One,
    /// Those of the words, and those of the silence.
    SpeechAndSilence,
}

/// A class with fewer frames stays as it is.
const LEAST_FRAMES: f64 = 50.0;
/// A is diagonal unless a class has this many frames for each unknown in a row.
const FRAMES_PER_UNKNOWN: f64 = 25.0;
/// The pull towards no change, in frames. It also keeps the equations regular.
const PRIOR_FRAMES: f64 = 5.0;

impl Hmm {
    /// This model with its means moved towards one speaker, from clips and their known or
    /// hypothesised labels. With little data A is diagonal, and with very little nothing moves.
    pub fn adapt(&self, clips: &[(&Utterance, usize)], classes: RegressionClasses) -> Result<Self> {
        let mut counts =
            vec![Counts::new(self.config.mixtures, self.scaling.means.len()); self.states.len()];
        for &(utterance, label) in clips {
            let (indices, values) = self.prepare(utterance, label)?;
            let states: Vec<&State> = indices.iter().map(|&index| &self.states[index]).collect();
            let own = training::count(
                &self.config,
                &[training::Clip { values, word: 0..0 }],
                &states,
                true,
            )?;
            indices.iter().zip(&own).for_each(|(&index, own)| counts[index].merge(own));
        }
        let mut adapted = self.clone();
        let class_len = if classes == RegressionClasses::One {
            counts.len()
        } else {
            self.words * self.config.states
        };
        adapted
            .states
            .chunks_mut(class_len)
            .zip(counts.chunks(class_len))
            .for_each(|(states, counts)| regress(states, counts));
        adapted.emissions = emissions::build(&adapted.states.iter().collect::<Vec<_>>())?;
        Ok(adapted)
    }
}

/// With diagonal variances each row of [A b] has its own normal equations.
fn regress(states: &mut [State], counts: &[Counts]) {
    let sums = || counts.iter().flat_map(|counts| &counts.gaussians);
    let (frames, old) = (sums().map(|sums| sums.frames).sum::<f64>(), states.to_vec());
    let (gaussians, len) =
        (|| old.iter().flat_map(|state| &state.gaussians), old[0].gaussians[0].means.len());
    if frames < LEAST_FRAMES {
        return;
    }
    for i in 0..len {
        let used = if frames >= FRAMES_PER_UNKNOWN * (len + 1) as f64 { 0..len } else { i..i + 1 };
        let extended = |means: &[f64]| {
            DVector::from_iterator(used.len() + 1, means[used.clone()].iter().copied().chain([1.0]))
        };
        // The unknowns are the change from the identity.
        let (mut normal, mut right) = (
            DMatrix::identity(used.len() + 1, used.len() + 1) * PRIOR_FRAMES,
            DVector::zeros(used.len() + 1),
        );
        for (gaussian, sums) in gaussians().zip(sums()).filter(|(_, sums)| sums.frames > 0.0) {
            let point = extended(&gaussian.means);
            normal.ger(sums.frames / gaussian.variances[i], &point, &point, 1.0);
            right.axpy(
                (sums.moments[i][0] - sums.frames * gaussian.means[i]) / gaussian.variances[i],
                &point,
                1.0,
            );
        }
        let Some(change) = normal.cholesky().map(|factor| factor.solve(&right)) else { continue };
        for (new, old) in states.iter_mut().flat_map(|state| &mut state.gaussians).zip(gaussians())
        {
            new.means[i] += change.dot(&extended(&old.means));
        }
    }
}
