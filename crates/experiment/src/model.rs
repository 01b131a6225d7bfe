//! A recogniser as the flags describe it, with its LDA if it has one.

use anyhow::{Result, ensure};
use cepstra_eval::{Bayes, BayesConfig, Example, Hmm, HmmConfig, Lda, Recogniser, Utterance};
use cepstra_features::cepstrum::{ProjectionConfig, Sequence, SpliceConfig};
use cepstra_features::{Auto, Config, Features};

use crate::options::{Options, Recognizer};

pub struct Trainer {
    recognizer: Recognizer,
    hmm: HmmConfig,
    bayes: BayesConfig,
    lda: Option<usize>,
}

pub enum Model {
    Hmm(Box<Hmm>, Option<Projection>),
    Bayes(Bayes),
}

/// A clip to train on: its utterance, label and speaker.
pub type Labelled<'a> = (&'a Utterance, usize, usize);

fn examples<'a>(clips: impl IntoIterator<Item = Labelled<'a>>) -> Vec<Example<'a>> {
    clips
        .into_iter()
        .map(|(utterance, label, speaker)| Example::new(utterance, label, speaker))
        .collect()
}

impl Trainer {
    pub fn new(options: &Options) -> Result<Self> {
        ensure!(
            options.recognizer == Recognizer::Hmm
                || options.lda.is_none() && options.adapt.is_empty(),
            "--lda and --adapt need --recognizer hmm"
        );
        let (mut hmm, mut bayes) = (HmmConfig::default(), BayesConfig::default());
        (hmm.states, hmm.mixtures, hmm.silence) =
            (options.states, options.mixtures, !options.no_silence);
        hmm.variance_floor = options.variance_floor.map_or(Auto::Auto, Auto::Is);
        bayes.criterion = options.criterion;
        bayes.deviation_weight = options.deviation_weight.map_or(Auto::Auto, Auto::Is);
        // Training on one frame shows at once whether the settings are allowed.
        let one_frame = Utterance::whole(Features::new(vec![0.0], 1)?);
        hmm.train(&examples([(&one_frame, 0, 0)]))
            .and(bayes.train(&examples([(&one_frame, 0, 0)])))?;
        Ok(Self { recognizer: options.recognizer, hmm, bayes, lda: options.lda })
    }

    /// The fewest frames that need no stretching.
    pub fn least_frames(&self) -> usize {
        if self.recognizer == Recognizer::Hmm { self.hmm.states } else { self.bayes.runs }
    }

    /// `statics` is the number of values in a frame before its deltas.
    pub fn train(&self, clips: &[Labelled], statics: usize) -> Result<Model> {
        if self.recognizer == Recognizer::Bayes {
            return Ok(Model::Bayes(self.bayes.train(&examples(clips.iter().copied()))?));
        }
        let Some(projection) = self.fit_lda(clips, statics)? else {
            return Ok(Model::Hmm(
                Box::new(self.hmm.train(&examples(clips.iter().copied()))?),
                None,
            ));
        };
        let projected: Vec<Utterance> =
            clips.iter().map(|clip| projection.apply(clip.0)).collect::<Result<_>>()?;
        let hmm = self.hmm.train(&examples(
            projected.iter().zip(clips).map(|(utterance, clip)| (utterance, clip.1, clip.2)),
        ))?;
        Ok(Model::Hmm(Box::new(hmm), Some(projection)))
    }

    /// The classes are the states that a model of the features as they are aligns the frames to.
    pub fn fit_lda(&self, clips: &[Labelled], statics: usize) -> Result<Option<Projection>> {
        let Some(dimensions) = self.lda else { return Ok(None) };
        let (aligner, splice) = (
            self.hmm.train(&examples(clips.iter().copied()))?,
            Projection::new(statics, Vec::new())?,
        );
        let mut lda = Lda::new(splice.steps.output_len())?;
        for &(utterance, label, _) in clips {
            lda.add(splice.apply(utterance)?.features(), &aligner.align(utterance, label)?)?;
        }
        Projection::new(statics, lda.fit(dimensions)?).map(Some)
    }
}

impl Model {
    pub fn recognise(&self, utterance: &Utterance) -> Result<usize> {
        Ok(match self {
            Self::Hmm(hmm, None) => hmm.recognise(utterance)?,
            Self::Hmm(hmm, Some(projection)) => hmm.recognise(&projection.apply(utterance)?)?,
            Self::Bayes(bayes) => bayes.recognise(utterance)?,
        })
    }
}

/// Static features, spliced over ±3 frames and projected.
pub struct Projection {
    config: ProjectionConfig,
    steps: Sequence<f32>,
}

impl Projection {
    pub const CONTEXT: usize = 3;

    fn new(statics: usize, rows: Vec<Vec<f64>>) -> Result<Self> {
        let (splice, config) = (
            SpliceConfig::new(Self::CONTEXT, Self::CONTEXT).build(statics)?,
            ProjectionConfig::new(rows),
        );
        let map = Sequence::new(config.build(splice.output_len())?)?;
        Ok(Self { config, steps: splice.then(map)? })
    }

    pub fn apply(&self, utterance: &Utterance) -> Result<Utterance> {
        let statics: Vec<f32> = utterance
            .features()
            .frames()
            .flat_map(|frame| &frame[..self.steps.input_len()])
            .copied()
            .collect();
        Ok(utterance.with_features(self.steps.clone().apply(&statics)?))
    }

    /// The configuration that extracts the projected features in one go.
    pub fn after(&self, config: &Config) -> Config {
        let mut config = config.clone();
        (config.deltas.order, config.splice, config.projection) =
            (0, SpliceConfig::new(Self::CONTEXT, Self::CONTEXT), self.config.clone());
        config
    }
}
