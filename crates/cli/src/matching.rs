//! `cepstra match`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use cepstra_io::check_spared;
use cepstra_io::features_of;
use cepstra_io::save;
use cepstra_io::{Audio, AudioOptions, AudioReader, FrontEndOptions, OutputKind};
use cepstra_matching::{Match, Options, Progress, Verdict};
use indicatif::{ProgressBar, ProgressStyle};
use serde_json::{Value, json};

use crate::flags::Flags;
use crate::front_end;
use crate::say::say;
use crate::stop::Stop;

#[derive(clap::Args)]
#[command(
    after_help = "With a front-end, the changes are given from that one, and not from the nearest \
                        preset. The exit status is 0 if a configuration is found, and 1 if not."
)]
#[command(mut_arg("preset", |flag| flag.help("Give the changes from this preset")))]
pub struct Args {
    /// A few seconds of speech; `-` is standard input
    #[arg(value_name = "AUDIO")]
    recording: PathBuf,
    /// What some tool made of it, either way round: npy, csv, HTK, mfc, or Kaldi's ark or scp
    features: PathBuf,
    /// Write the best configuration here, for `extract --config`
    #[arg(short, long, value_name = "FOUND.toml")]
    output: Option<PathBuf>,
    /// Replace a file that cepstra could not have written
    #[arg(long)]
    overwrite: bool,
    /// The utterance to take from an archive [default: the only one, or the recording's name]
    #[arg(long)]
    key: Option<String>,
    /// Give the best so far after this long
    #[arg(long, value_name = "SECONDS", default_value = "50", value_parser = seconds)]
    time_limit: Duration,
    /// The number of threads [default: all cores]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print the answer as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    audio: Flags<AudioOptions>,
    #[command(flatten)]
    front_end: Flags<FrontEndOptions>,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok().filter(|&number| number > 0.0);
    number
        .and_then(|number| Duration::try_from_secs_f64(number).ok())
        .ok_or("expected a number of seconds above 0")
}

/// A count of the configurations tried, if there is a terminal.
struct Spinner(ProgressBar);

impl Progress for Spinner {
    fn advance(&self) {
        self.0.inc(1);
    }
}

pub fn run(args: &Args) -> Result<(), Stop> {
    let options = args.options().map_err(Stop::WrongCall)?;
    let (recording, channels) = args.read_recording()?;
    let theirs = features_of(&args.recording, &args.features, args.key.as_deref())?;

    let template = format!(
        "{{spinner}} {{pos}} configurations tried, {{elapsed}} of at most {:?}",
        args.time_limit
    );
    let style = ProgressStyle::with_template(&template).expect("the template is sound");
    let spinner = Spinner(ProgressBar::no_length().with_style(style));
    let found = cepstra_matching::find(
        &recording.samples,
        recording.sample_rate,
        &theirs,
        &options,
        &spinner,
    );
    spinner.0.finish_and_clear();
    let found = found?;

    // The answer is shown even if it cannot be saved, and saved even if no one reads on.
    let text = if args.json { format!("{}\n", as_json(&found)) } else { found.to_string() };
    let shown = io::stdout().write_all(text.as_bytes());
    if let (Some(path), Some(toml)) = (&args.output, found.to_toml()) {
        save(path, toml.as_bytes())?;
        say!("the configuration → {}", path.display());
    }
    if found.verdict == Verdict::Found {
        return Ok(shown?);
    }
    if channels > 1 && args.audio.channel.is_none() {
        say!("note: the {channels} channels were averaged; Kaldi and others take --channel 0");
    }
    Err(Stop::NoMatch)
}

impl Args {
    fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        self.audio.read_options()?;
        options.resample = self.audio.resample;
        options.time_limit = self.time_limit;
        options.jobs = self.jobs;
        if *self.front_end != FrontEndOptions::default() {
            options.start = Some(front_end::without_run_options(&self.front_end)?);
        }
        if let Some(output) = &self.output {
            for input in
                [&self.recording, &self.features].into_iter().chain(&self.front_end.files())
            {
                check_spared(input, output)?;
            }
            OutputKind::Configuration.check_replaces(output, self.overwrite)?;
        }
        Ok(options)
    }

    /// The samples, and the number of channels that they came from.
    fn read_recording(&self) -> Result<(Audio<f64>, usize)> {
        let options = self.audio.read_options()?;
        let mut reader = if self.recording == Path::new("-") {
            AudioReader::from_pipe(io::stdin(), &options)?
        } else if cepstra_io::is_audio(&self.features) && !cepstra_io::is_audio(&self.recording) {
            bail!(
                "{} is audio; give the recording first, and then the features",
                self.features.display()
            );
        } else {
            AudioReader::open(&self.recording, &options)?
        };
        let recording = reader.read_all().with_context(|| self.recording.display().to_string())?;
        recording.warnings.iter().for_each(|warning| say!("warning: {warning}"));
        recording.notes.iter().for_each(|note| say!("note: {note}"));
        Ok((recording, reader.info().channels))
    }
}

fn as_json(found: &Match) -> Value {
    let changes = found
        .changes
        .iter()
        .map(|own| json!({"key": own.key, "value": own.value, "meaning": own.meaning}));
    let unsettled = found.unsettled.iter().map(|own| json!({"key": own.key, "reason": own.reason}));
    json!({
        "verdict": found.verdict.name(),
        "preset": found.preset.map(|preset| preset.name()),
        "changes": Value::from_iter(changes),
        "unsettled": Value::from_iter(unsettled),
        "remarks": found.remarks,
        "largest_error": found.largest_error,
        "typical_error": found.typical_error,
        "checked_frames": found.checked_frames,
        "sample_rate": found.sample_rate,
        "transposed": found.transposed,
        "tried": found.tried,
        "ran_out_of_time": found.ran_out_of_time,
    })
}
