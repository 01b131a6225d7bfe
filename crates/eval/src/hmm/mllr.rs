//! Maximum-likelihood linear regression. A mean μ becomes A·μ + b, and a variance σ² becomes h·σ².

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
        self.transformed(clips, classes, regress)
    }

    /// This model with its variances scaled to fit one speaker, by one factor for each value of a
    /// frame in each class. Call it on the result of [`adapt`](Self::adapt), or the factors will also
    /// take in the errors of the means.
    pub fn adapt_variances(
        &self,
        clips: &[(&Utterance, usize)],
        classes: RegressionClasses,
    ) -> Result<Self> {
        self.transformed(clips, classes, |states, counts| {
            rescale(states, counts, self.variance_floor);
        })
    }

    fn transformed(
        &self,
        clips: &[(&Utterance, usize)],
        classes: RegressionClasses,
        transform: impl Fn(&mut [State], &[Counts]),
    ) -> Result<Self> {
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
            .for_each(|(states, counts)| transform(states, counts));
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

/// h = Σ γ·(x − μ)²/σ² / Σ γ, over the frames x of a class and their posteriors γ.
fn rescale(states: &mut [State], counts: &[Counts], variance_floor: f64) {
    let sums = || counts.iter().flat_map(|counts| &counts.gaussians);
    let frames: f64 = sums().map(|sums| sums.frames).sum();
    if frames < LEAST_FRAMES {
        return;
    }
    for i in 0..states[0].gaussians[0].means.len() {
        let gaussians = states.iter().flat_map(|state| &state.gaussians);
        let misfits = gaussians.zip(sums()).map(|(gaussian, sums)| {
            let [sum, squares] = sums.moments[i];
            let mean = gaussian.means[i];
            (squares - 2.0 * mean * sum + sums.frames * mean * mean) / gaussian.variances[i]
        });
        let factor = (misfits.sum::<f64>() + PRIOR_FRAMES) / (frames + PRIOR_FRAMES);
        for gaussian in states.iter_mut().flat_map(|state| &mut state.gaussians) {
            gaussian.variances[i] = (factor * gaussian.variances[i]).max(variance_floor);
        }
    }
}
