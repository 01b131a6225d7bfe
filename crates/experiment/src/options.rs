use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use cepstra_io::{AudioOptions, ListOptions};
use cepstra_options::declare;

use crate::choices::{Adapt, Criterion, EndpointMeasure, Folds, OrderIn, RecogniserKind, Task};

/// One front-end of each family.
const USUAL_PRESETS: [&str; 6] = ["mfcc", "plp", "rplp-dense", "scaled-mvdr", "sbc", "tecc"];

declare! {
    /// All that a comparison is told: the flags of `cepstra compare`. The fields of
    /// [`AudioOptions`] can be set here too, as in `options.resample = Some(8000)`.
    #[derive(Debug, Clone)]
    #[non_exhaustive]
    pub struct Options {
        /// Manifests, annotations, folders or shards: all that `cepstra extract` reads.
        #[option(skip)]
        pub inputs: Vec<PathBuf>,
        /// How the comparison was asked for, in any words. The report repeats it.
        #[option(skip)]
        pub call: Option<String>,
        /// Rewrites the options in each message as the caller spells them, also for the report.
        #[option(skip)]
        pub spell: fn(&str) -> String = str::to_owned,
        /// Let the report replace files that cepstra could not have written.
        pub overwrite: bool,
        /// The number of threads. The default is one for each core.
        #[option(short = 'j', value_name = "N")]
        pub jobs: Option<NonZeroUsize>,

        /// Presets, configuration files, or `all` for every preset that gives cepstra; `+` joins,
        /// as in mfcc+pitch-features.
        #[option(heading = "Front-ends", short = 'p', alias = "preset", value_name = "A,B", commas)]
        pub presets: Vec<String> = USUAL_PRESETS.map(String::from).into(),
        /// Change one key in every front-end.
        #[option(value_name = "KEY=VALUE")]
        pub set: Vec<String>,
        /// Try each value of a key; several sweeps give every combination.
        #[option(value_name = "KEY=V1,V2")]
        pub sweep: Vec<String>,

        /// What is recognised.
        #[option(heading = "Protocol")]
        pub task: Task = Task::Word,
        /// The number of folds, or `speakers` to leave one speaker out. The default is a manifest's
        /// `split` or `fold`, or else 4.
        #[option(value_name = "K")]
        pub folds: Option<Folds>,
        /// The rounds of training and testing, which show how much of a lead is chance in training.
        /// The default is 3, or 5 for a single test set.
        #[option(value_name = "N")]
        pub repeats: Option<NonZeroUsize>,
        /// Deal each speaker's clips over all folds, as for one person's own words.
        pub share_speakers: bool,
        /// Test on this input, and train on the others.
        #[option(value_name = "INPUT")]
        pub test: Vec<PathBuf>,
        /// Recognise nothing, and only measure how far noise moves the features.
        pub no_labels: bool,

        /// Noises to test in: white, pink, car, rumble, or audio files. The default is none, or
        /// white if there is a ratio or no label.
        #[option(heading = "Conditions", value_name = "A,B", commas)]
        pub noise: Vec<String>,
        /// Their signal-to-noise ratios in dB, over the whole clip. The default is 10.
        #[option(value_name = "DB,DB", commas)]
        pub snr: Vec<f64>,
        /// Also test through this channel, alone and before each noise.
        #[option(value_name = "FILE")]
        pub impulse_response: Option<PathBuf>,
        /// Train in each test condition, and not on clean speech.
        pub matched: bool,
        /// Train in these noises too, beside clean speech. The default is none, or white if there
        /// is a ratio.
        #[option(value_name = "A,B", commas)]
        pub train_noise: Vec<String>,
        /// Their signal-to-noise ratios in dB. The default is 15 and 5.
        #[option(value_name = "DB,DB", commas)]
        pub train_snr: Vec<f64>,
        /// The seed of the noise, and of the divisions into folds.
        #[option(value_name = "N")]
        pub seed: u64,

        /// The recogniser.
        #[option(heading = "Recogniser", alias = "recogniser")]
        pub recognizer: RecogniserKind = RecogniserKind::Hmm,
        /// The measure that finds the word in a clip.
        pub endpoints: EndpointMeasure = EndpointMeasure::Differences,
        /// The states in an HMM. The default is 10 for a word, and 1 for a speaker.
        #[option(value_name = "N")]
        pub states: Option<usize>,
        /// The Gaussians in an HMM's state. The default is 4 for a word, and 16 for a speaker.
        #[option(value_name = "N")]
        pub mixtures: Option<usize>,
        /// An HMM's least variance, as a share of the data's. By default it is chosen on the
        /// training clips.
        #[option(value_name = "SHARE")]
        pub variance_floor: Option<f64>,
        /// Give an HMM no silence before and after it.
        pub no_silence: bool,
        /// The difference between frames by which the Bayes rule finds the steady ones.
        pub criterion: Criterion = Criterion::Absolute,
        /// The Bayes rule's weight c on the deviations. By default it is chosen on the training
        /// clips.
        #[option(value_name = "C")]
        pub deviation_weight: Option<f64>,

        /// Adapt to each test speaker, from the recogniser's own hypotheses.
        #[option(heading = "Adaptation", value_name = "STEPS", commas)]
        pub adapt: Vec<Adapt>,
        /// From which stage on each speaker has an order of their own.
        #[option(value_name = "STAGE")]
        pub order_in: OrderIn = OrderIn::Test,
        /// Choose orders and warps by plain likelihood, which favours features that vary less.
        pub plain_likelihood: bool,
        /// One MLLR transform, or two: for speech and for silence.
        #[option(value_name = "N")]
        pub mllr_classes: u8 = 2,
        /// In place of deltas, splice ±3 frames and project them by LDA to this many values.
        #[option(value_name = "DIMS")]
        pub lda: Option<usize>,

        /// Where a path has its label, speaker, split or fold, as in `{label}/{speaker}_*`.
        #[option(heading = "Corpus")]
        pub pattern: Option<String>,
        /// A list or manifest, whatever it looks like.
        #[option(flag = "list", value_name = "FILE")]
        pub lists: Vec<PathBuf>,
        /// The parts of the recordings, in place of the file beside a wav.scp among the inputs.
        #[option(value_name = "FILE")]
        pub segments: Option<PathBuf>,
        /// Each utterance's speaker, in place of what the inputs say.
        #[option(value_name = "FILE")]
        pub utt2spk: Option<PathBuf>,
        /// Run the shell commands that a wav.scp or a Lhotse manifest gives as sources.
        pub allow_commands: bool,
        /// Which samples to take.
        #[option(inherit)]
        pub audio: AudioOptions,
        /// The columns, the unit of times and the audio's root, for manifests that do not tell.
        #[option(flatten, except = ["working_folder"])]
        pub manifest: ListOptions,
    }
}

impl Options {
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
        Self { inputs: inputs.into_iter().map(Into::into).collect(), ..Self::default() }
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
        ensure!(!self.presets.is_empty(), "`Options::presets` is empty");
        ensure!(
            self.repeats.map_or(0, usize::from) <= 100,
            "`Options::repeats` must be from 1 to 100"
        );
        ensure!((1..=2).contains(&self.mllr_classes), "`Options::mllr_classes` must be 1 or 2");
        ensure!(
            self.recognizer == RecogniserKind::Hmm || self.lda.is_none() && self.adapt.is_empty(),
            "`Options::lda` and `Options::adapt` need `Options::recognizer = hmm`"
        );
        ensure!(
            !self.plain_likelihood || !self.adapt.is_empty(),
            "`Options::plain_likelihood` needs `Options::adapt`"
        );
        ensure!(
            self.order_in == OrderIn::Test || self.adapt.contains(&Adapt::Order),
            "`Options::order_in` needs `Options::adapt = order`"
        );
        ensure!(
            !self.matched || !self.trains_in_noise(),
            "give only one of `Options::matched` and `Options::train_noise`"
        );
        ensure!(
            self.test.is_empty() || self.folds.is_none(),
            "give only one of `Options::test` and `Options::folds`"
        );
        if self.task == Task::Speaker {
            ensure!(
                !self.no_labels,
                "give only one of `Options::task = speaker` and `Options::no_labels`"
            );
            ensure!(
                self.adapt.is_empty(),
                "`Options::adapt` must know who speaks, which is what `Options::task = speaker` \
                 is to find out"
            );
        }
        ensure!(
            self.folds != Some(Folds::OnePerSpeaker)
                || self.task == Task::Word && !self.share_speakers,
            "with `Options::task = speaker` or `Options::share_speakers` every fold has every \
             speaker; give `Options::folds` a number"
        );
        Ok(())
    }
}
