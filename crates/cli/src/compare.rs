//! `cepstra compare`: flags in, a comparison's options out.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use cepstra_experiment::{self as experiment, Folds, Options};
use cepstra_features::energy::Activity;

use crate::say::say;
use crate::terminal::Terminal;
use crate::{Stop, decoding, manifest};

#[derive(clap::Args)]
pub struct Args {
    /// A manifest with the columns path, label and speaker, or a folder. With no labels, only the
    /// deviations in noise are measured
    #[arg(value_name = "MANIFEST")]
    pub input: PathBuf,
    /// For a folder: where the label and the speaker are in a path, such as '{label}/{speaker}_*'
    #[arg(long)]
    pub pattern: Option<String>,
    /// The folder for results.csv, decisions.csv, differences.csv and report.html
    #[arg(short, long, value_name = "DIR")]
    pub output: PathBuf,
    /// Resample all recordings to this rate first
    #[arg(long, value_name = "HZ")]
    pub resample: Option<u32>,
    /// The number of threads [default: all cores]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,

    /// Presets, configuration files, or `all` for every preset that gives cepstra
    #[arg(
        short,
        long,
        alias = "preset",
        value_name = "A,B",
        value_delimiter = ',',
        default_value = "mfcc,plp,rplp-dense,scaled-mvdr,sbc,tecc",
        help_heading = "Front-ends"
    )]
    pub presets: Vec<String>,
    /// Change one key in every front-end
    #[arg(long, value_name = "KEY=VALUE", help_heading = "Front-ends")]
    pub set: Vec<String>,
    /// Try each value of a key; several sweeps give every combination
    #[arg(long, value_name = "KEY=V1,V2", help_heading = "Front-ends")]
    pub sweep: Vec<String>,

    /// Noises to test in: white, pink, car, or audio files
    #[arg(long, value_name = "A,B", value_delimiter = ',', help_heading = "Conditions")]
    pub noise: Vec<String>,
    /// Signal-to-noise ratios in dB, over the whole clip [default: 10]
    #[arg(
        long,
        value_name = "DB,DB",
        value_delimiter = ',',
        allow_hyphen_values = true,
        help_heading = "Conditions"
    )]
    pub snr: Vec<f64>,
    /// Also test through this channel, alone and before each noise
    #[arg(long, value_name = "FILE", help_heading = "Conditions")]
    pub impulse_response: Option<PathBuf>,
    /// Train in each test condition, and not on clean speech
    #[arg(long, help_heading = "Conditions")]
    pub matched: bool,
    /// The seed of the noise
    #[arg(long, default_value = "0", value_name = "N", help_heading = "Conditions")]
    pub seed: u64,

    /// The recogniser
    #[arg(long, alias = "recogniser", default_value = "hmm", help_heading = "Recogniser")]
    pub recognizer: Recognizer,
    /// The number of folds, or `speakers` to leave one speaker out [default: 4, or the speakers if fewer]
    #[arg(long, value_name = "K", value_parser = folds, help_heading = "Recogniser")]
    pub folds: Option<Folds>,
    /// The measure that finds the word in a clip
    #[arg(long, default_value = "differences", help_heading = "Recogniser")]
    pub endpoints: Endpoints,
    /// hmm: the states in a word
    #[arg(long, value_name = "N", default_value_t = cepstra_experiment::HmmConfig::default().states, help_heading = "Recogniser")]
    pub states: usize,
    /// hmm: the Gaussians in a state
    #[arg(long, value_name = "N", default_value_t = cepstra_experiment::HmmConfig::default().mixtures, help_heading = "Recogniser")]
    pub mixtures: usize,
    /// hmm: the least variance, as a share of the data's [default: chosen among the training speakers]
    #[arg(long, value_name = "SHARE", help_heading = "Recogniser")]
    pub variance_floor: Option<f64>,
    /// hmm: no silence before and after a word
    #[arg(long, help_heading = "Recogniser")]
    pub no_silence: bool,
    /// bayes: the difference between frames that marks the steady ones
    #[arg(long, default_value = "absolute", help_heading = "Recogniser")]
    pub criterion: Criterion,
    /// bayes: the weight c on the deviations [default: chosen among the training speakers]
    #[arg(long, value_name = "C", help_heading = "Recogniser")]
    pub deviation_weight: Option<f64>,

    /// Adapt to each test speaker, from the recogniser's own hypotheses
    #[arg(long, value_name = "STEPS", value_delimiter = ',', help_heading = "Adaptation")]
    pub adapt: Vec<Adapt>,
    /// Choose orders and warps by plain likelihood, which favours features that vary less
    #[arg(long, requires = "adapt", help_heading = "Adaptation")]
    pub plain_likelihood: bool,
    /// One MLLR transform, or two: for speech and for silence
    #[arg(long, value_name = "N", default_value = "2", value_parser = clap::value_parser!(u8).range(1..=2), help_heading = "Adaptation")]
    pub mllr_classes: u8,
    /// In place of deltas, splice ±3 frames and project them by LDA to this many values
    #[arg(long, value_name = "DIMS", help_heading = "Adaptation")]
    pub lda: Option<usize>,

    #[command(flatten)]
    pub decoding: decoding::Args,
    #[command(flatten)]
    pub manifest: manifest::Args,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Adapt {
    /// The likeliest LP or MVDR model order
    Order,
    /// The likeliest warp of the filterbank
    Vtln,
    /// A linear transform of the model's means
    Mllr,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Recognizer {
    /// Whole-word GMM-HMMs, on mean-normalised features with two orders of deltas
    Hmm,
    /// Li and Chang's Bayes rule, on the features as they are
    Bayes,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Endpoints {
    Differences,
    Variance,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Criterion {
    Absolute,
    Squared,
}

fn folds(text: &str) -> Result<Folds, &'static str> {
    if text == "speakers" {
        Ok(Folds::OnePerSpeaker)
    } else {
        text.parse().map(Folds::Count).or(Err("expected a number, or `speakers`"))
    }
}

pub fn run(args: &Args) -> Result<(), Stop> {
    let terminal = Terminal::new(false);
    cepstra_report::check_folder(&args.input, &args.output).map_err(Stop::of)?;
    let analysis = experiment::compare(&args.options(), &terminal).map_err(|error| {
        if error.is_wrong_call() { Stop::WrongCall(error.into()) } else { error.into() }
    })?;
    cepstra_report::save(&analysis, &args.output, &terminal)?;
    write!(io::stdout(), "{}", cepstra_report::ranking(&analysis))?;
    say!("The report is {}", args.output.join("report.html").display());
    Ok(())
}

impl Args {
    fn options(&self) -> Options {
        let step = |step: &Adapt| match step {
            Adapt::Order => experiment::Adapt::Order,
            Adapt::Vtln => experiment::Adapt::Vtln,
            Adapt::Mllr => experiment::Adapt::Mllr,
        };
        Options {
            input: self.input.clone(),
            pattern: self.pattern.clone(),
            presets: self.presets.clone(),
            set: self.set.clone(),
            sweep: self.sweep.clone(),
            noise: self.noise.clone(),
            snr: self.snr.clone(),
            impulse_response: self.impulse_response.clone(),
            resample: self.resample,
            jobs: self.jobs,
            matched: self.matched,
            seed: self.seed,
            folds: self.folds,
            states: self.states,
            mixtures: self.mixtures,
            variance_floor: self.variance_floor,
            no_silence: self.no_silence,
            deviation_weight: self.deviation_weight,
            plain_likelihood: self.plain_likelihood,
            mllr_classes: self.mllr_classes,
            lda: self.lda,

            manifest: self.manifest.options(),
            audio: self.decoding.options(),
            adapt: self.adapt.iter().map(step).collect(),
            recognizer: match self.recognizer {
                Recognizer::Hmm => experiment::Recognizer::Hmm,
                Recognizer::Bayes => experiment::Recognizer::Bayes,
            },
            endpoints: match self.endpoints {
                Endpoints::Differences => Activity::Differences,
                Endpoints::Variance => Activity::Variance,
            },
            criterion: match self.criterion {
                Criterion::Absolute => experiment::Criterion::Absolute,
                Criterion::Squared => experiment::Criterion::Squared,
            },
        }
    }
}
