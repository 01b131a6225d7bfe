//! LDA in place of deltas.

use anyhow::{Result, ensure};
use cepstra_eval::{Hmm, Lda, Utterance};
use cepstra_features::cepstrum::{ProjectionConfig, Sequence, SpliceConfig};
use cepstra_features::{Auto, Config};

use crate::candidates::Candidate;

/// The frames that are spliced on at each side.
const CONTEXT: usize = 3;

/// Static features, spliced and projected.
pub struct Projection {
    config: ProjectionConfig,
    steps: Sequence<f32>,
}

impl Projection {
    /// Refuses a front-end that cannot be projected to so many `dimensions`.
    pub fn check(candidate: &Candidate, dimensions: usize) -> Result<()> {
        let name = &candidate.recipe.name;
        let config = &candidate.recipe.config;
        let ends_with_deltas = config.splice == Default::default()
            && config.projection == Default::default()
            && config.affine.shift.is_empty()
            && config.affine.scale.is_empty();
        ensure!(
            ends_with_deltas,
            "`Options::lda` does its own splicing and projection, and {name} already has some"
        );
        let most = (2 * CONTEXT + 1) * candidate.static_len();
        ensure!(
            (1..=most).contains(&dimensions),
            "`Options::lda` must be from 1 to {most} for {name}"
        );
        Ok(())
    }

    /// The classes are the states that `aligner` gives the frames of labelled `clips`. `statics` is
    /// the number of values in a frame before its deltas.
    pub fn fit<'a>(
        aligner: &Hmm,
        clips: impl Iterator<Item = (&'a Utterance, usize)>,
        statics: usize,
        dimensions: usize,
    ) -> Result<Self> {
        let splice = Self::new(statics, Vec::new())?;
        let mut lda = Lda::new(splice.steps.output_len())?;
        for (utterance, label) in clips {
            lda.add(splice.apply(utterance)?.features(), &aligner.align(utterance, label)?)?;
        }
        Self::new(statics, lda.fit(dimensions)?)
    }

    fn new(statics: usize, rows: Vec<Vec<f64>>) -> Result<Self> {
        let splice = SpliceConfig::new(CONTEXT, CONTEXT).build(statics)?;
        let config = ProjectionConfig::new(rows);
        let map = Sequence::new(config.build(splice.output_len())?)?;
        Ok(Self { config, steps: splice.then(map)? })
    }

    pub fn apply(&self, utterance: &Utterance) -> Result<Utterance> {
        let frames = utterance.features().frames();
        let statics: Vec<f32> =
            frames.flat_map(|frame| &frame[..self.steps.input_len()]).copied().collect();
        Ok(utterance.with_features(self.steps.clone().apply(&statics)?))
    }

    /// The configuration that extracts the projected features in one go, at the fitted rate alone.
    pub fn after(&self, candidate: &Candidate) -> Config {
        let mut config = candidate.recipe.config.clone();
        config.signal.sample_rate = Auto::Is(candidate.sample_rate());
        config.deltas.order = 0;
        config.splice = SpliceConfig::new(CONTEXT, CONTEXT);
        config.projection = self.config.clone();
        config
    }
}
