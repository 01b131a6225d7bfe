use std::num::NonZeroUsize;
use std::path::PathBuf;

use cepstra_eval::Criterion;
use cepstra_features::energy::Activity;
use cepstra_io::{ListOptions, ReadOptions};

#[derive(Debug, Clone)]
pub struct Options {
    pub input: PathBuf,
    pub pattern: Option<String>,
    pub manifest: ListOptions,
    pub audio: ReadOptions,
    pub resample: Option<u32>,
    pub jobs: Option<NonZeroUsize>,
    pub presets: Vec<String>,
    pub set: Vec<String>,
    pub sweep: Vec<String>,
    pub noise: Vec<String>,
    pub snr: Vec<f64>,
    pub impulse_response: Option<PathBuf>,
    pub matched: bool,
    pub seed: u64,
    pub recognizer: Recognizer,
    pub folds: Option<Folds>,
    pub endpoints: Activity,
    pub states: usize,
    pub mixtures: usize,
    pub variance_floor: Option<f64>,
    pub no_silence: bool,
    pub criterion: Criterion,
    pub deviation_weight: Option<f64>,
    pub adapt: Vec<Adapt>,
    pub plain_likelihood: bool,
    pub mllr_classes: u8,
    pub lda: Option<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Adapt {
    Order,
    Vtln,
    Mllr,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Recognizer {
    Hmm,
    Bayes,
}

#[derive(Debug, Clone, Copy)]
pub enum Folds {
    Count(usize),
    OnePerSpeaker,
}

impl Adapt {
    pub fn name(self) -> &'static str {
        match self {
            Self::Order => "order",
            Self::Vtln => "vtln",
            Self::Mllr => "mllr",
        }
    }
}

impl Recognizer {
    pub fn name(self) -> &'static str {
        if self == Self::Hmm { "hmm" } else { "bayes" }
    }
}
