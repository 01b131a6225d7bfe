use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use cepstra_io::{Channel, Corrections, ListOptions, RawFormat};

use crate::choices::{Adapt, Criterion, EndpointMeasure, Folds, OrderIn, RecogniserKind, Task};

/// All that a comparison is told. The fields are the flags of `cepstra compare`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// Manifests, folders, tar shards or Kaldi folders: all that `cepstra extract` reads.
    pub inputs: Vec<PathBuf>,
    /// Lists or manifests, whatever they look like.
    pub lists: Vec<PathBuf>,
    /// Inputs to test on. The others are then for training.
    pub test: Vec<PathBuf>,
    /// The columns, the unit of times and the audio's root, for manifests that do not tell.
    pub manifest: ListOptions,
    /// Where a path has its label, speaker, split or fold, as in `{label}/{speaker}_*`.
    pub pattern: Option<String>,
    /// Kaldi's `segments`, in place of the one beside a `wav.scp` among `inputs`.
    pub segments: Option<PathBuf>,
    /// Each utterance's speaker, in place of what the inputs say.
    pub utt2spk: Option<PathBuf>,
    /// Whether to run the shell commands that a list gives as sources.
    pub allow_commands: bool,
    /// One channel, or their mean.
    pub channel: Option<Channel>,
    /// The rate to resample to first.
    pub resample: Option<u32>,
    /// The format of files that have no header.
    pub raw: Option<RawFormat>,
    /// Whether to run `ffmpeg`, if it is on the `PATH`, for audio that cepstra cannot decode.
    pub ffmpeg: bool,
    /// How to read files that would otherwise be refused as ambiguous.
    pub corrections: Corrections,
    /// The number of threads. None is one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Presets, configuration files, or `all` for every preset that gives cepstra.
    pub presets: Vec<String>,
    /// Each `KEY=VALUE` changes every front-end.
    pub set: Vec<String>,
    /// Each `KEY=V1,V2` tries those values. Several give every combination.
    pub sweep: Vec<String>,
    /// What is recognised.
    pub task: Task,
    /// Whether to recognise nothing, and only measure how far noise moves the features.
    pub no_labels: bool,
    /// The folds to make, in place of a manifest's `split` or `fold`. None is those, or else 4.
    pub folds: Option<Folds>,
    /// The number of rounds of training and testing. None is 3, or 5 for a single test set.
    pub repeats: Option<NonZeroUsize>,
    /// Whether each speaker's clips are dealt over all the folds.
    pub share_speakers: bool,
    /// Noises to test in: `white`, `pink`, `car`, `rumble`, or audio files.
    pub noise: Vec<String>,
    /// Their signal-to-noise ratios in dB. With none it is 10.
    pub snr: Vec<f64>,
    /// A channel to test through too, alone and before each noise.
    pub impulse_response: Option<PathBuf>,
    /// Whether to train in each test condition, and not on clean speech.
    pub matched: bool,
    /// Noises to train in, beside clean speech.
    pub train_noise: Vec<String>,
    /// Their signal-to-noise ratios in dB. With none they are 15 and 5.
    pub train_snr: Vec<f64>,
    /// The seed of the noise, and of the divisions into folds.
    pub seed: u64,
    /// The recogniser.
    pub recognizer: RecogniserKind,
    /// The measure that finds the word in a clip.
    pub endpoints: EndpointMeasure,
    /// The states in an HMM. None is 10 for a word, and 1 for a speaker.
    pub states: Option<usize>,
    /// The Gaussians in a state. None is 4 for a word, and 16 for a speaker.
    pub mixtures: Option<usize>,
    /// The least variance, as a share of the data's. None is chosen on the training clips.
    pub variance_floor: Option<f64>,
    /// Whether an HMM lacks the silence before and after it.
    pub no_silence: bool,
    /// How the Bayes rule finds the steady frames.
    pub criterion: Criterion,
    /// The Bayes rule's weight c on the deviations. None is chosen on the training clips.
    pub deviation_weight: Option<f64>,
    /// The steps that adapt to each test speaker.
    pub adapt: Vec<Adapt>,
    /// From which stage on [`Adapt::Order`] applies.
    pub order_in: OrderIn,
    /// Whether to choose orders and warps by plain likelihood, which favours features that vary less.
    pub plain_likelihood: bool,
    /// One MLLR transform, or two: for speech and for silence.
    pub mllr_classes: u8,
    /// In place of deltas, splice ±3 frames and project them by LDA to this many values.
    pub lda: Option<usize>,
    /// Whether its report may replace files that cepstra could not have written.
    pub overwrite: bool,
    /// How the comparison was asked for, in any words. The report repeats it.
    pub call: Option<String>,
}

impl Options {
    /// One front-end of each family, which are compared unless others are named.
    pub const USUAL_PRESETS: &str = "mfcc,plp,rplp-dense,scaled-mvdr,sbc,tecc";

    /// A comparison of six front-ends on the clean words of `inputs`.
    ///
    /// Change the fields for anything else. Nothing is read or checked before
    /// [`compare`](crate::compare).
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_experiment::{Options, Task};
    ///
    /// let mut options = Options::new(["words.csv"]);
    /// assert_eq!(options.presets.len(), 6);
    ///
    /// // Who speaks, in clean speech and in white noise at two levels.
    /// options.task = Task::Speaker;
    /// options.noise = vec!["white".into()];
    /// options.snr = vec![20.0, 10.0];
    /// ```
    pub fn new(inputs: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self {
            inputs: inputs.into_iter().map(Into::into).collect(),
            lists: Vec::new(),
            test: Vec::new(),
            manifest: ListOptions::default(),
            pattern: None,
            segments: None,
            utt2spk: None,
            allow_commands: false,
            channel: None,
            resample: None,
            raw: None,
            ffmpeg: false,
            corrections: Corrections::default(),
            jobs: None,
            presets: Self::USUAL_PRESETS.split(',').map(String::from).collect(),
            set: Vec::new(),
            sweep: Vec::new(),
            task: Task::Word,
            no_labels: false,
            folds: None,
            repeats: None,
            share_speakers: false,
            noise: Vec::new(),
            snr: Vec::new(),
            impulse_response: None,
            matched: false,
            train_noise: Vec::new(),
            train_snr: Vec::new(),
            seed: 0,
            recognizer: RecogniserKind::Hmm,
            endpoints: EndpointMeasure::Differences,
            states: None,
            mixtures: None,
            variance_floor: None,
            no_silence: false,
            criterion: Criterion::Absolute,
            deviation_weight: None,
            adapt: Vec::new(),
            order_in: OrderIn::Test,
            plain_likelihood: false,
            mllr_classes: 2,
            lda: None,
            overwrite: false,
            call: None,
        }
    }

    /// The number of states in an HMM, and of Gaussians in a state.
    pub fn model_size(&self) -> [usize; 2] {
        let usual = if self.task == Task::Speaker { [1, 16] } else { [10, 4] };
        [self.states.unwrap_or(usual[0]), self.mixtures.unwrap_or(usual[1])]
    }

    pub(crate) fn trains_in_noise(&self) -> bool {
        !self.train_noise.is_empty() || !self.train_snr.is_empty()
    }

    /// Refuses options that contradict each other.
    pub(crate) fn check(&self) -> Result<()> {
        ensure!(!self.presets.is_empty(), "--presets is empty");
        ensure!(self.repeats.map_or(0, usize::from) <= 100, "--repeats must be from 1 to 100");
        ensure!((1..=2).contains(&self.mllr_classes), "--mllr-classes must be 1 or 2");
        ensure!(
            self.recognizer == RecogniserKind::Hmm || self.lda.is_none() && self.adapt.is_empty(),
            "--lda and --adapt need --recognizer hmm"
        );
        ensure!(
            !self.plain_likelihood || !self.adapt.is_empty(),
            "--plain-likelihood needs --adapt"
        );
        ensure!(
            self.order_in == OrderIn::Test || self.adapt.contains(&Adapt::Order),
            "--order-in needs --adapt order"
        );
        ensure!(
            !self.matched || !self.trains_in_noise(),
            "give only one of --matched and --train-noise"
        );
        ensure!(
            self.test.is_empty() || self.folds.is_none(),
            "give only one of --test and --folds"
        );
        if self.task == Task::Speaker {
            ensure!(!self.no_labels, "give only one of --task speaker and --no-labels");
            ensure!(
                self.adapt.is_empty(),
                "--adapt must know who speaks, which is what --task speaker is to find out"
            );
        }
        ensure!(
            self.folds != Some(Folds::OnePerSpeaker)
                || self.task == Task::Word && !self.share_speakers,
            "with --task speaker or --share-speakers every fold has every speaker; give --folds a number"
        );
        Ok(())
    }
}
