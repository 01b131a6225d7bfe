//! `cepstra compare`: flags in, a comparison's options out.

use std::ffi::OsString;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::str::FromStr;

use cepstra_experiment::{
    Adapt, Criterion, EndpointMeasure, Error, Folds, Options, OrderIn, RecogniserKind, Task,
};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::say::say;
use crate::stop::Stop;
use crate::terminal::Terminal;
use crate::{audio, manifest};

#[derive(clap::Args)]
pub struct Args {
    /// Manifests with the columns path, label and speaker, or folders, Kaldi folders or tar shards.
    /// With no labels, only the deviations in noise are measured
    #[arg(value_name = "INPUT", required_unless_present = "list")]
    inputs: Vec<PathBuf>,
    /// The folder for report.html and the tables
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Replace files there that cepstra could not have written
    #[arg(long)]
    overwrite: bool,
    /// The number of threads [default: all cores]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,

    /// Presets, configuration files, or `all` for every preset that gives cepstra; `+` joins, as in
    /// mfcc+pitch-features
    #[arg(long, short, alias = "preset", value_name = "A,B", value_delimiter = ',', default_value = Options::USUAL_PRESETS, help_heading = "Front-ends")]
    presets: Vec<String>,
    /// Change one key in every front-end
    #[arg(long, value_name = "KEY=VALUE", help_heading = "Front-ends")]
    set: Vec<String>,
    /// Try each value of a key; several sweeps give every combination
    #[arg(long, value_name = "KEY=V1,V2", help_heading = "Front-ends")]
    sweep: Vec<String>,

    /// What is recognised
    #[arg(long, default_value = "word", value_parser = words::<Task>(Task::WORDS), help_heading = "Protocol")]
    task: Task,
    /// The number of folds, or `speakers` to leave one speaker out [default: a manifest's `split`
    /// or `fold`, or else 4]
    #[arg(long, value_name = "K", help_heading = "Protocol")]
    folds: Option<Folds>,
    /// The rounds of training and testing, which show how much of a lead is chance in training
    /// [default: 3, or 5 for a single test set]
    #[arg(long, value_name = "N", help_heading = "Protocol")]
    repeats: Option<NonZeroUsize>,
    /// Deal each speaker's clips over all folds, as for one person's own words
    #[arg(long, help_heading = "Protocol")]
    share_speakers: bool,
    /// Test on this input, and train on the others
    #[arg(long, value_name = "INPUT", help_heading = "Protocol")]
    test: Vec<PathBuf>,
    /// Recognise nothing, and only measure the deviations
    #[arg(long, help_heading = "Protocol")]
    no_labels: bool,

    /// Noises to test in: white, pink, car, rumble, or audio files [default: none, or white with
    /// --snr or without labels]
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Conditions")]
    noise: Vec<String>,
    /// Signal-to-noise ratios in dB, over the whole clip [default: 10]
    #[arg(
        long,
        value_name = "DB,DB",
        value_delimiter = ',',
        allow_hyphen_values = true,
        help_heading = "Conditions"
    )]
    snr: Vec<f64>,
    /// Also test through this channel, alone and before each noise
    #[arg(long, value_name = "FILE", help_heading = "Conditions")]
    impulse_response: Option<PathBuf>,
    /// Train in each test condition, and not on clean speech
    #[arg(long, help_heading = "Conditions")]
    matched: bool,
    /// Train in these noises too, beside clean speech [default: none, or white with --train-snr]
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Conditions")]
    train_noise: Vec<String>,
    /// Their signal-to-noise ratios [default: 15,5]
    #[arg(
        long,
        value_name = "DB,DB",
        value_delimiter = ',',
        allow_hyphen_values = true,
        help_heading = "Conditions"
    )]
    train_snr: Vec<f64>,
    /// The seed of the noise, and of the divisions into folds
    #[arg(long, default_value = "0", value_name = "N", help_heading = "Conditions")]
    seed: u64,

    /// The recogniser
    #[arg(long, alias = "recogniser", default_value = "hmm", value_parser = words::<RecogniserKind>(RecogniserKind::WORDS), help_heading = "Recogniser")]
    recognizer: RecogniserKind,
    /// The measure that finds the word in a clip
    #[arg(long, default_value = "differences", value_parser = words::<EndpointMeasure>(EndpointMeasure::WORDS), help_heading = "Recogniser")]
    endpoints: EndpointMeasure,
    /// hmm: the states in a model [default: 10 for a word, 1 for a speaker]
    #[arg(long, value_name = "N", help_heading = "Recogniser")]
    states: Option<usize>,
    /// hmm: the Gaussians in a state [default: 4 for a word, 16 for a speaker]
    #[arg(long, value_name = "N", help_heading = "Recogniser")]
    mixtures: Option<usize>,
    /// hmm: the least variance, as a share of the data's [default: chosen on the training clips]
    #[arg(long, value_name = "SHARE", help_heading = "Recogniser")]
    variance_floor: Option<f64>,
    /// hmm: no silence before and after a word
    #[arg(long, help_heading = "Recogniser")]
    no_silence: bool,
    /// bayes: the difference between frames that marks the steady ones
    #[arg(long, default_value = "absolute", value_parser = words::<Criterion>(Criterion::WORDS), help_heading = "Recogniser")]
    criterion: Criterion,
    /// bayes: the weight c on the deviations [default: chosen on the training clips]
    #[arg(long, value_name = "C", help_heading = "Recogniser")]
    deviation_weight: Option<f64>,

    /// Adapt to each test speaker, from the recogniser's own hypotheses
    #[arg(long, value_name = "STEPS", value_delimiter = ',', value_parser = words::<Adapt>(Adapt::WORDS), help_heading = "Adaptation")]
    adapt: Vec<Adapt>,
    /// From which stage on each speaker has an order of their own
    #[arg(long, value_name = "STAGE", default_value = "test", value_parser = words::<OrderIn>(OrderIn::WORDS), help_heading = "Adaptation")]
    order_in: OrderIn,
    /// Choose orders and warps by plain likelihood, which favours features that vary less
    #[arg(long, help_heading = "Adaptation")]
    plain_likelihood: bool,
    /// One MLLR transform, or two: for speech and for silence
    #[arg(long, value_name = "N", default_value = "2", help_heading = "Adaptation")]
    mllr_classes: u8,
    /// In place of deltas, splice ±3 frames and project them by LDA to this many values
    #[arg(long, value_name = "DIMS", help_heading = "Adaptation")]
    lda: Option<usize>,

    /// Where a path has its label, speaker, split or fold, such as '{label}/{speaker}_*'
    #[arg(long, help_heading = "Corpus")]
    pattern: Option<String>,
    /// A manifest's column or JSON key that has the label
    #[arg(long, value_name = "NAME", help_heading = "Corpus")]
    label_column: Option<String>,
    /// A list or manifest, whatever its extension
    #[arg(long, value_name = "FILE", help_heading = "Corpus")]
    list: Vec<PathBuf>,
    /// The parts of the recordings [default: the one beside a wav.scp]
    #[arg(long, value_name = "FILE", help_heading = "Corpus")]
    segments: Option<PathBuf>,
    /// Each utterance's speaker [default: the one beside a wav.scp]
    #[arg(long, value_name = "FILE", help_heading = "Corpus")]
    utt2spk: Option<PathBuf>,
    /// Run the shell commands that a wav.scp or a Lhotse manifest gives as sources
    #[arg(long, help_heading = "Corpus")]
    allow_commands: bool,

    #[command(flatten)]
    audio: audio::Args,
    #[command(flatten)]
    manifest: manifest::Args,
}

pub fn run(args: Args, arguments: &[OsString]) -> Result<(), Stop> {
    let terminal = Terminal::new(false);
    let folder = args.output.clone();
    let mut options = args.into_options().map_err(Stop::WrongCall)?;
    options.call = Some(as_typed(arguments));
    cepstra_report::check_folder(&options, &folder).map_err(Stop::of_report)?;
    let results = cepstra_experiment::compare(&options, &terminal).map_err(|error| {
        if error.is_wrong_call() { Stop::WrongCall(error.into()) } else { error.into() }
    })?;
    cepstra_report::save(&results, &folder, &terminal)?;
    write!(io::stdout(), "{}", cepstra_report::summary(&results))?;
    say!("The report is {}", folder.join("report.html").display());
    Ok(())
}

impl Args {
    fn into_options(self) -> anyhow::Result<Options> {
        let mut options = Options::new(self.inputs);
        options.lists = self.list;
        options.manifest = self.manifest.options();
        options.manifest.label_column = self.label_column;
        options.channel = self.audio.channel;
        options.resample = self.audio.resample;
        options.raw = self.audio.raw()?;
        options.ffmpeg = !self.audio.decoding.no_ffmpeg;
        options.corrections = self.audio.decoding.corrections();
        options.presets = self.presets;
        options.set = self.set;
        options.sweep = self.sweep;
        options.task = self.task;
        options.folds = self.folds;
        options.repeats = self.repeats;
        options.share_speakers = self.share_speakers;
        options.test = self.test;
        options.no_labels = self.no_labels;
        options.noise = self.noise;
        options.snr = self.snr;
        options.impulse_response = self.impulse_response;
        options.matched = self.matched;
        options.train_noise = self.train_noise;
        options.train_snr = self.train_snr;
        options.seed = self.seed;
        options.recognizer = self.recognizer;
        options.endpoints = self.endpoints;
        options.states = self.states;
        options.mixtures = self.mixtures;
        options.variance_floor = self.variance_floor;
        options.no_silence = self.no_silence;
        options.criterion = self.criterion;
        options.deviation_weight = self.deviation_weight;
        options.adapt = self.adapt;
        options.order_in = self.order_in;
        options.plain_likelihood = self.plain_likelihood;
        options.mllr_classes = self.mllr_classes;
        options.lda = self.lda;
        options.pattern = self.pattern;
        options.segments = self.segments;
        options.utt2spk = self.utt2spk;
        options.allow_commands = self.allow_commands;
        options.jobs = self.jobs;
        options.overwrite = self.overwrite;
        Ok(options)
    }
}

fn words<T>(words: &'static [(&str, &str)]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    let value = |&(word, help): &(&'static str, &'static str)| {
        PossibleValue::new(word).help(help.trim_end_matches('.'))
    };
    PossibleValuesParser::new(words.iter().map(value)).try_map(|word| word.parse::<T>())
}

/// The call as a POSIX shell would take it, so that it can be pasted and runs nothing else.
fn as_typed(arguments: &[OsString]) -> String {
    let quoted = |argument: &OsString| {
        let text = argument.to_string_lossy();
        let is_plain = |letter: char| letter.is_alphanumeric() || "-_.,/=:+@%".contains(letter);
        match !text.is_empty() && text.chars().all(is_plain) {
            true => format!(" {text}"),
            false => format!(" '{}'", text.replace('\'', r"'\''")),
        }
    };
    "cepstra".to_owned() + &arguments.iter().skip(1).map(quoted).collect::<String>()
}
