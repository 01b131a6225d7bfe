//! A recogniser as the options describe it, with its LDA if it has one.

use anyhow::Result;
use cepstra_eval::{Bayes, BayesConfig, Example, Hmm, HmmConfig, Recogniser, Utterance};
use cepstra_features::{Auto, Features};

use crate::choices::{Criterion, RecogniserKind};
use crate::options::Options;
use crate::projection::Projection;
use crate::results::Setting;

pub struct Trainer {
    recognizer: RecogniserKind,
    hmm: HmmConfig,
    bayes: BayesConfig,
    lda: Option<usize>,
}

pub enum Model {
    Hmm(Box<ProjectedHmm>),
    Bayes(Bayes),
}

pub struct ProjectedHmm {
    pub hmm: Hmm,
    pub projection: Option<Projection>,
}

/// A clip to train on.
#[derive(Clone, Copy)]
pub struct Labelled<'a> {
    pub utterance: &'a Utterance,
    pub label: usize,
    /// Clips of one group are held out together when a setting is chosen.
    pub group: usize,
}

fn examples<'a>(clips: impl IntoIterator<Item = Labelled<'a>>) -> Vec<Example<'a>> {
    clips.into_iter().map(|clip| Example::new(clip.utterance, clip.label, clip.group)).collect()
}

/// The same clips with other features.
pub fn relabelled<'a>(utterances: &'a [Utterance], clips: &[Labelled]) -> Vec<Labelled<'a>> {
    let pairs = utterances.iter().zip(clips);
    pairs
        .map(|(utterance, &Labelled { label, group, .. })| Labelled { utterance, label, group })
        .collect()
}

impl Trainer {
    pub fn new(options: &Options) -> Result<Self> {
        let mut hmm = HmmConfig::default();
        [hmm.states, hmm.mixtures] = options.model_size();
        hmm.silence = !options.no_silence;
        hmm.variance_floor = options.variance_floor.map_or(Auto::Auto, Auto::Is);
        let mut bayes = BayesConfig::default();
        bayes.criterion = match options.criterion {
            Criterion::Absolute => cepstra_eval::Criterion::Absolute,
            Criterion::Squared => cepstra_eval::Criterion::Squared,
        };
        bayes.deviation_weight = options.deviation_weight.map_or(Auto::Auto, Auto::Is);
        // Training on one frame shows at once whether the settings are allowed.
        let one_frame = Utterance::whole(Features::new(vec![0.0], 1)?);
        let example = [Example::new(&one_frame, 0, 0)];
        hmm.train(&example)?;
        bayes.train(&example)?;
        Ok(Self { recognizer: options.recognizer, hmm, bayes, lda: options.lda })
    }

    /// The fewest frames that need no stretching.
    pub fn least_frames(&self) -> usize {
        if self.recognizer == RecogniserKind::Hmm { self.hmm.states } else { self.bayes.runs }
    }

    /// `statics` is the number of values in a frame before its deltas.
    pub fn train(&self, clips: &[Labelled], statics: usize) -> Result<Model> {
        if self.recognizer == RecogniserKind::Bayes {
            return Ok(Model::Bayes(self.bayes.train(&examples(clips.iter().copied()))?));
        }
        let projection = self.fit_lda(clips, statics)?;
        let hmm = match &projection {
            None => self.hmm.train(&examples(clips.iter().copied()))?,
            Some(projection) => {
                let projected = clips.iter().map(|clip| projection.apply(clip.utterance));
                let projected: Vec<Utterance> = projected.collect::<Result<_>>()?;
                self.hmm.train(&examples(relabelled(&projected, clips)))?
            }
        };
        Ok(Model::Hmm(Box::new(ProjectedHmm { hmm, projection })))
    }

    pub fn fit_lda(&self, clips: &[Labelled], statics: usize) -> Result<Option<Projection>> {
        let Some(dimensions) = self.lda else { return Ok(None) };
        let aligner = self.hmm.train(&examples(clips.iter().copied()))?;
        let clips = clips.iter().map(|clip| (clip.utterance, clip.label));
        Projection::fit(&aligner, clips, statics, dimensions).map(Some)
    }
}

impl ProjectedHmm {
    /// The features that the HMM itself takes.
    pub fn project(&self, utterance: &Utterance) -> Result<Utterance> {
        self.projection.as_ref().map_or_else(|| Ok(utterance.clone()), |own| own.apply(utterance))
    }
}

impl Model {
    pub fn recognise(&self, utterance: &Utterance) -> Result<usize> {
        Ok(match self {
            Self::Hmm(own) => own.hmm.recognise(&own.project(utterance)?)?,
            Self::Bayes(bayes) => bayes.recognise(utterance)?,
        })
    }

    fn settings(&self) -> Vec<(&'static str, f64)> {
        match self {
            Self::Hmm(own) => vec![("variance floor", own.hmm.variance_floor())],
            Self::Bayes(bayes) => vec![
                ("steady share", bayes.steady_share()),
                ("deviation weight", bayes.deviation_weight()),
            ],
        }
    }
}

/// The settings of each fold's model, round after round.
pub fn settings(models: &[Vec<Model>]) -> Vec<Setting> {
    let by_fold: Vec<Vec<(&str, f64)>> = models.iter().flatten().map(Model::settings).collect();
    let setting = |i: usize| Setting {
        name: by_fold[0][i].0,
        by_fold: by_fold.iter().map(|own| own[i].1).collect(),
    };
    (0..by_fold[0].len()).map(setting).collect()
}
