//! What a comparison found, as plain data.

use std::collections::BTreeSet;

use cepstra_corpus::Message;
use cepstra_eval::statistics::Test;
use cepstra_features::Config;

use crate::options::Options;

/// The chance, over a family of comparisons, of calling any difference real when none is.
pub(crate) const ALPHA: f64 = 0.05;

/// All that a comparison found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Results {
    /// What it was told.
    pub options: Options,
    /// The clips that took part.
    pub clips: Vec<Clip>,
    /// Their length in all.
    pub seconds: f64,
    /// Their sample rate.
    pub sample_rate: u32,
    /// How they were trained on and tested. None if nothing was recognised.
    pub protocol: Option<Protocol>,
    /// The conditions of the tests, with clean speech first.
    pub conditions: Vec<Condition>,
    /// The conditions that were trained in beside clean speech.
    pub training_conditions: Vec<Condition>,
    /// Best first: by mean accuracy, or with no labels by mean cepstral deviation.
    pub front_ends: Vec<FrontEnd>,
    /// Every pair of front-ends, over all conditions together. They are one family of tests.
    pub overall: Vec<Difference>,
    /// Every pair in each condition. All of these together are another family.
    pub by_condition: Vec<Vec<Difference>>,
    /// The notes and warnings.
    pub messages: Vec<Message>,
}

impl Results {
    /// The best front-end's lead over each other one, over all conditions, in the order of rank.
    pub fn leads(&self) -> impl Iterator<Item = &Difference> {
        self.overall.iter().filter(|difference| difference.better == 0)
    }
}

/// One utterance.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Clip {
    /// Its recording, and the part of that which it is.
    pub name: String,
    /// The key that `cepstra extract` gives its features.
    pub key: String,
}

/// A text that each clip has, such as its label.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Category {
    /// The different texts, in order.
    pub names: Vec<String>,
    /// Each clip's place among them.
    pub of_clip: Vec<usize>,
}

/// What each clip is, and when it is tested.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Protocol {
    /// What is to be recognised: the words, or the speakers.
    pub labels: Category,
    /// The speakers. If the corpus names none, there is one with an empty name.
    pub speakers: Category,
    /// The names of the folds. Each is tested on a model of all the clips outside it.
    pub folds: Vec<String>,
    /// Each clip's fold in the first round. None for a clip that is only trained on.
    pub fold_of_clip: Vec<Option<usize>>,
    /// Where the folds came from.
    pub division: Division,
    /// Whether any speaker is tested on a model that was trained on them.
    pub shares_speakers: bool,
    /// The number of speakers that are tested.
    pub tested_speakers: usize,
    /// Whether they are too few, or too uneven, to show any but large differences.
    pub has_few_speakers: bool,
    /// Every round of training and testing. Each tests the same clips.
    pub rounds: Vec<Round>,
    /// How many of those, from the first on, make the scores. A corpus's own division is scored as
    /// it is, and its later rounds only show how much training varies.
    pub scored_rounds: usize,
}

/// One pass of training and testing over all the folds.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Round {
    /// Each clip's fold. None for a clip that is only trained on.
    pub fold_of_clip: Vec<Option<usize>>,
    /// The clips that no model of this round is trained on.
    pub withheld: BTreeSet<usize>,
}

/// Where the folds came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Division {
    /// Whole speakers were put in folds.
    BySpeaker,
    /// Each speaker's clips were dealt over the folds.
    ByClip,
    /// The corpus has a training set and a test set.
    Split,
    /// The corpus has its own folds.
    OwnFolds,
}

/// What is done to the recordings.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Condition {
    /// The noise's name, or `clean`.
    pub noise: String,
    /// The signal-to-noise ratio, if there is noise.
    pub snr_db: Option<f64>,
    /// The channel's name, if there is one.
    pub impulse_response: Option<String>,
}

impl Condition {
    /// A few words for it, such as `white 10 dB`.
    pub fn title(&self) -> String {
        let noise = self.snr_db.map(|snr_db| format!("{} {snr_db} dB", self.noise));
        let parts: Vec<String> = self.impulse_response.iter().cloned().chain(noise).collect();
        if parts.is_empty() { "clean".into() } else { parts.join(" + ") }
    }
}

/// What one front-end did.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FrontEnd {
    /// Its preset, with any swept values.
    pub name: String,
    /// The preset or the file alone.
    pub preset: String,
    /// Each swept key that it has, and its value.
    pub swept: Vec<(String, String)>,
    /// What the recogniser was given.
    pub config: Config,
    /// With LDA: the front-end with a projection that is fitted on all clips, for later use.
    pub projected: Option<Config>,
    /// With adaptation: what suits each speaker's clean clips, tested or not, for later use.
    pub speakers: Vec<Choice>,
    /// The seconds of audio that one thread extracts in a second.
    pub speed: f64,
    /// One for each condition.
    pub trials: Vec<Trial>,
}

impl FrontEnd {
    /// The percent correct, averaged over the conditions. None if nothing was recognised.
    pub fn mean_percent(&self) -> Option<f64> {
        let sum: Option<f64> = self.trials.iter().map(|trial| Some(trial.score?.percent)).sum();
        Some(sum? / self.trials.len() as f64)
    }

    /// The cepstral deviation, averaged over the conditions but clean speech. None if there are none.
    pub fn mean_deviation_db(&self) -> Option<f64> {
        let each = self.trials.iter().flat_map(|trial| &trial.deviations);
        let sum: f64 = each.map(|deviations| deviations.cepstral_db).sum();
        (self.trials.len() > 1).then(|| sum / (self.trials.len() - 1) as f64)
    }
}

/// One front-end in one condition.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Trial {
    /// The label that each tested clip was taken for in the first round. Empty if nothing was
    /// recognised.
    pub decisions: Vec<Option<usize>>,
    /// The same in each later round.
    pub later_decisions: Vec<Vec<Option<usize>>>,
    /// How many decisions of the scored rounds are right.
    pub score: Option<Score>,
    /// The settings that the recogniser ran with. Empty if it was not trained anew.
    pub settings: Vec<Setting>,
    /// What adaptation chose for each tested speaker, in each fold of the first round that has them.
    pub choices: Vec<Choice>,
    /// How far the condition moved the features. None for clean speech.
    pub deviations: Option<Deviations>,
}

impl Trial {
    /// The decisions of each of [`Protocol::rounds`].
    pub fn decisions_by_round(&self) -> impl Iterator<Item = &[Option<usize>]> {
        std::iter::once(&self.decisions).chain(&self.later_decisions).map(Vec::as_slice)
    }
}

/// An accuracy.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The number of clips that were recognised, summed over the scored rounds.
    pub correct: usize,
    /// The number that were tested.
    pub total: usize,
    /// The one as a percentage of the other.
    pub percent: f64,
    /// Its 95% interval, which allows for how much speakers and models differ.
    pub interval: [f64; 2],
}

/// A setting of the recogniser that may be chosen on the training clips.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Setting {
    /// A few words for it.
    pub name: &'static str,
    /// Its value in each fold, round after round.
    pub by_fold: Vec<f64>,
}

/// What was chosen for one speaker.
#[derive(Debug, Clone, PartialEq, Default)]
#[non_exhaustive]
pub struct Choice {
    /// The speaker's place in [`Protocol::speakers`].
    pub speaker: usize,
    /// The fold whose model chose.
    pub fold: usize,
    /// The model order.
    pub order: Option<usize>,
    /// The order that plain likelihood would choose.
    pub order_by_plain_likelihood: Option<usize>,
    /// The value of `vtln.warp`.
    pub warp: Option<f64>,
    /// The speaker's median pitch.
    pub pitch_hz: Option<f64>,
}

/// Dimitriadis's measures of how far features moved from those of clean speech, in dB.
///
/// A value that never moved has a deviation that is not finite, and the means leave it out.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Deviations {
    /// Each band's frequency in Hz, and the deviation of its energy.
    pub by_band: Vec<(f64, f64)>,
    /// Each coefficient's number, and its deviation.
    pub by_coefficient: Vec<(usize, f64)>,
    /// The mean over the bands.
    pub band_db: f64,
    /// The mean over the coefficients but c0.
    pub cepstral_db: f64,
}

/// How two front-ends differ.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Difference {
    /// The place in [`Results::front_ends`] of the more accurate one, or of the first of equals.
    pub better: usize,
    /// The place of the other.
    pub worse: usize,
    /// The lead, in points of accuracy.
    pub points: f64,
    /// Its 95% interval. Those of a family hold all at once.
    pub interval: [f64; 2],
    /// The p-value of this difference alone, from its variation over speakers and over models.
    pub p_raw: f64,
    /// The same, corrected for the family.
    pub p: f64,
    /// The decisions that only the better, and only the worse, got right in the first round.
    pub only: [usize; 2],
    /// McNemar's test of those, with Holm's correction. Within one condition only.
    pub mcnemar: Option<Test>,
    /// The paired t-test over speakers, with Holm's correction. Within one condition only.
    pub speaker_t: Option<Test>,
}

impl Difference {
    /// Whether [`p`](Self::p) is below 5%, which is when the interval lacks zero.
    pub fn is_significant(&self) -> bool {
        self.p < ALPHA
    }
}
