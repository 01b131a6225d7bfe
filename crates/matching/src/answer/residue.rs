//! What a configuration that is no match leaves unexplained.

use cepstra_features::{Config, Features};

use crate::numbers::{mean, size};
use crate::theirs::target::columns;
use crate::whole::clip::Clip;

pub struct Residue<'a> {
    pub clip: &'a Clip<'a>,
    pub config: &'a Config,
    pub ours: &'a Features<f64>,
    /// See [`Clip::errors`].
    pub errors: &'a Features<f64>,
    /// Some of the frames before any padding.
    pub frames: Vec<usize>,
}

impl<'a> Residue<'a> {
    pub fn new(
        clip: &'a Clip<'a>,
        config: &'a Config,
        ours: &'a Features<f64>,
        errors: &'a Features<f64>,
    ) -> Self {
        let frames = clip.target.sampled_frames();
        Self { clip, config, ours, errors, frames }
    }

    /// The size of some errors in each of the frames.
    pub fn by_frame(&self, errors: &Features<f64>) -> Vec<f64> {
        self.frames.iter().map(|&frame| size(&errors[frame])).collect()
    }

    /// Their mean in each column.
    pub fn means(&self, errors: &Features<f64>) -> Vec<f64> {
        columns(errors, &self.frames).iter().map(|column| mean(column)).collect()
    }

    /// Their size in each column.
    pub fn by_column(&self, errors: &Features<f64>) -> Vec<f64> {
        columns(errors, &self.frames).iter().map(|column| size(column)).collect()
    }
}
