//! `cepstra plot`.

use std::path::{Path, PathBuf};

use cepstra_features::{Config, Preset};
use cepstra_io::check_spared;
use cepstra_io::front_ends::all_named;
use cepstra_io::kinds::has_extension;
use cepstra_io::{AudioOptions, FrontEndOptions, OutputKind};
use cepstra_options::declare;
use cepstra_report::{Plot, Recording};

use crate::flags::Flags;
use crate::front_end;
use crate::say::say;
use crate::stop::Stop;
use crate::terminal::Terminal;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    subject: Subject,
}

#[derive(clap::Subcommand)]
enum Subject {
    /// A recording's features over time
    Features(OverTime),
    /// A recording's pitch over its spectrogram
    #[command(mut_arg("preset", |flag| flag.help("The preset. The default is pitch")))]
    Pitch(OverTime),
    /// A front-end's filters
    Filterbank {
        /// The sample rate
        #[arg(long, value_name = "HZ", default_value = "16000")]
        sample_rate: u32,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        front_end: Flags<FrontEndOptions>,
    },
    /// Several spectral envelopes of one frame, over its periodogram
    Envelopes {
        /// The recording
        input: PathBuf,
        /// Presets or configuration files
        #[arg(
            short,
            long,
            value_name = "A,B",
            value_delimiter = ',',
            default_value = "lp,mvdr,scaled-mvdr"
        )]
        presets: Vec<String>,
        /// Change one key in every front-end that has it
        #[arg(long, value_name = "KEY=VALUE")]
        set: Vec<String>,
        /// The frame's time in seconds [default: the loudest frame]
        #[arg(long, value_name = "SECONDS")]
        time: Option<f64>,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        reading: Flags<Reading>,
    },
}

#[derive(clap::Args)]
struct OverTime {
    /// The recording
    input: PathBuf,
    #[command(flatten)]
    picture: Picture,
    #[command(flatten)]
    reading: Flags<Reading>,
    #[command(flatten)]
    front_end: Flags<FrontEndOptions>,
}

declare! {
    #[derive(Clone)]
    struct Reading {
        /// A plot is at the rate of the recording or its front-end.
        #[option(inherit, except = ["resample"])]
        pub audio: AudioOptions,
    }
}

#[derive(clap::Args)]
struct Picture {
    /// A .png or .svg file
    #[arg(short, long, value_name = "FILE", value_parser = picture_path)]
    output: PathBuf,
    /// Replace a file that cepstra could not have written
    #[arg(long)]
    overwrite: bool,
    /// The width in pixels
    #[arg(long, default_value = "1000", value_parser = clap::value_parser!(u32).range(400..=8000))]
    width: u32,
    /// The height in pixels
    #[arg(long, default_value = "450", value_parser = clap::value_parser!(u32).range(200..=8000))]
    height: u32,
}

fn picture_path(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text))
        .filter(|path| has_extension(path, &["png", "svg"]))
        .ok_or("the name must end in .png or .svg")
}

impl Picture {
    fn save(&self, plot: cepstra_report::Result<Plot>) -> Result<(), Stop> {
        let size = (self.width, self.height);
        let check = OutputKind::Plot.check_replaces(&self.output, self.overwrite);
        check.map_err(Stop::wrong_call)?;
        plot.and_then(|plot| plot.save(&self.output, size)).map_err(Stop::of_report)
    }

    fn open(&self, input: &Path, reading: &Reading) -> Result<Recording, Stop> {
        check_spared(input, &self.output).map_err(Stop::wrong_call)?;
        Ok(Recording::open(input, &reading.read_options().map_err(Stop::wrong_call)?)?)
    }
}

/// The front-end's name and its configuration. It is `usual` if the flags name none.
fn chosen(options: &FrontEndOptions, usual: Preset) -> Result<(String, Config), Stop> {
    let mut options = options.clone();
    let first = match &options.config {
        Some(path) => path.display().to_string(),
        None => {
            let preset = options.preset.get_or_insert(usual.to_string()).parse::<Preset>();
            preset.map_err(Stop::wrong_call)?.to_string()
        }
    };
    let config = front_end::without_run_options(&options).map_err(Stop::wrong_call)?;
    Ok(([&[first], &options.join[..]].concat().join("+"), config))
}

pub fn run(args: &Args) -> Result<(), Stop> {
    let terminal = Terminal::new(false);
    match &args.subject {
        Subject::Features(OverTime { input, picture, reading, front_end }) => {
            let (name, config) = chosen(front_end, Preset::Mfcc)?;
            picture.save(Plot::features(picture.open(input, reading)?, &name, &config, &terminal))
        }
        Subject::Pitch(OverTime { input, picture, reading, front_end }) => {
            let (name, config) = chosen(front_end, Preset::Pitch)?;
            picture.save(Plot::pitch(picture.open(input, reading)?, &name, &config, &terminal))
        }
        Subject::Filterbank { sample_rate, picture, front_end } => {
            let (name, config) = chosen(front_end, Preset::Mfcc)?;
            picture.save(Plot::filterbank(&name, &config, *sample_rate))
        }
        Subject::Envelopes { input, presets, set, time, picture, reading } => {
            let mut notes = Vec::new();
            let front_ends = all_named(presets, set, &mut notes).map_err(Stop::wrong_call)?;
            notes.iter().for_each(|note| say!("note: {note}"));
            picture.save(Plot::envelopes(
                picture.open(input, reading)?,
                &front_ends,
                *time,
                &terminal,
            ))
        }
    }
}
