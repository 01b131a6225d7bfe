//! The choice, for one speaker, of the front-end whose features are likeliest: Wölfel and
//! McDonough's model order (their Eq. 15), or a VTLN warp.

use cepstra_core::{Error, Result};

use crate::Utterance;
use crate::recogniser::best;

/// How the likelihoods of different front-ends are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Likelihood {
    /// As they are, which favours features that merely vary less, such as those of a low order.
    Plain,
    /// With Σ ln σ of the speaker's own features added for each frame, so that shrinking gains nothing.
    #[default]
    Compensated,
}

/// The index of the candidate under which one speaker's clips are likeliest.
///
/// `candidates[c][i]` is clip i through candidate c. `score(i, utterance)` is any log-likelihood of
/// clip i: usually [`Hmm::log_likelihood`](crate::Hmm::log_likelihood) of its known label, or of
/// a first pass's hypothesis.
pub fn select(
    candidates: &[Vec<Utterance>],
    likelihood: Likelihood,
    mut score: impl FnMut(usize, &Utterance) -> Result<f64>,
) -> Result<usize> {
    let count = candidates
        .first()
        .ok_or_else(|| Error::length("the list of candidates", 0, "at least one"))?
        .len();
    let total = |clips: &Vec<Utterance>| {
        if clips.len() != count {
            return Err(Error::length("a candidate's list of clips", clips.len(), count));
        }
        let sum: f64 =
            clips.iter().enumerate().map(|(i, clip)| score(i, clip)).sum::<Result<_>>()?;
        Ok(if likelihood == Likelihood::Compensated { sum + log_volume(clips) } else { sum })
    };
    Ok(best(candidates.iter().map(total).collect::<Result<Vec<_>>>()?))
}

/// Σ ln σ over the values of a frame, times the number of frames.
fn log_volume(clips: &[Utterance]) -> f64 {
    let (count, moments) = crate::recogniser::moments(clips.iter());
    count * moments.iter().map(|(_, variance)| 0.5 * variance.max(1e-12).ln()).sum::<f64>()
}
