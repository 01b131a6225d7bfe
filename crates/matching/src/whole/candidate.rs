//! A whole configuration that has been compared with their features.

use cepstra_features::{Config, Features};

use crate::numbers::correlation;
use crate::parts::Parts;
use crate::theirs::target::columns;
use crate::usual;
use crate::whole::clip::{Clip, Misfit};

/// A configuration, and what it leaves on the search's frames.
#[derive(Clone)]
pub struct Trial {
    pub config: Config,
    pub misfit: Misfit,
}

impl Trial {
    /// None if it does not give their shape, or comes too late.
    pub fn new(clip: &Clip, config: Config) -> Option<Self> {
        Some(Self { misfit: clip.misfit(&config)?, config })
    }
}

/// A trial, and how their features were taken for it.
pub struct Candidate<'a> {
    pub trial: Trial,
    pub clip: Clip<'a>,
}

impl Candidate<'_> {
    /// Lower is better. If it is no match, an odd scale or an offset is more likely to make up for
    /// something else, such as another rate.
    pub fn score(&self) -> f64 {
        let Trial { config, misfit } = &self.trial;
        let is_odd = !usual::SCALES.contains(&config.signal.scale)
            || config.log().is_some_and(|log| log.offset != 0.0 && log.gain == 1.0);
        misfit.score() + if is_odd && !misfit.is_within(Misfit::ROUNDING) { 1.0 } else { 0.0 }
    }

    /// A few frames can follow any recording by chance. No front-end then comes near them, or
    /// follows one of their columns closely.
    pub fn is_beyond_chance(&self) -> bool {
        let target = self.clip.target;
        let follows = |ours: Features<f64>| {
            let frames = target.sampled_frames();
            let mut pairs =
                columns(&ours, &frames).into_iter().zip(columns(&target.features, &frames));
            pairs.any(|(ours, theirs)| correlation(&ours, &theirs) > 0.999)
        };
        self.trial.misfit.typical < 0.3 || self.clip.ours(&self.trial.config).is_some_and(follows)
    }
}
