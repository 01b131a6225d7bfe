//! A whole configuration that has been compared with their features.

use cepstra_features::Config;

use crate::parts::Parts;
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
}
