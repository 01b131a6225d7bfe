//! `cepstra plot`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use cepstra_corpus::shared::{build_at_any_rate, check_spared, save};
use cepstra_features::{Config, Preset};
use cepstra_io::Audio;
use cepstra_io::kinds::has_extension;

use cepstra_report::plot::{Figure, subjects, to_png, to_svg};

use crate::terminal::Terminal;
use crate::{Stop, decoding, front_end};

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    subject: Subject,
}

#[derive(clap::Subcommand)]
enum Subject {
    /// A recording's features over time
    Features {
        /// The recording
        input: PathBuf,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        decoding: decoding::Args,
        #[command(flatten)]
        front_end: front_end::Args,
    },
    /// A front-end's filters
    Filterbank {
        /// The sample rate
        #[arg(long, value_name = "HZ", default_value = "16000")]
        sample_rate: u32,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        front_end: front_end::Args,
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
        /// The frame's time in seconds [default: the loudest frame]
        #[arg(long, value_name = "SECONDS")]
        time: Option<f64>,
        #[command(flatten)]
        picture: Picture,
        #[command(flatten)]
        decoding: decoding::Args,
    },
}

#[derive(clap::Args)]
struct Picture {
    /// A .png or .svg file
    #[arg(short, long, value_name = "FILE", value_parser = picture_path)]
    output: PathBuf,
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
    fn save(&self, figure: &impl Figure) -> Result<(), Stop> {
        let size = (self.width, self.height);
        let content = if has_extension(&self.output, &["svg"]) {
            to_svg(figure, size)?.into()
        } else {
            to_png(figure, size)?
        };
        Ok(save(&self.output, &content)?)
    }

    fn load(&self, input: &Path, decoding: decoding::Args) -> Result<(String, Audio<f32>), Stop> {
        check_spared(input, &self.output).map_err(Stop::of)?;
        let audio = cepstra_io::load_with(input, &decoding.options())?;
        decoding::print_remarks(input.display(), &audio);
        Ok((input.file_name().unwrap_or_default().to_string_lossy().into(), audio))
    }
}

/// The front-end's name and its configuration.
fn chosen(args: &front_end::Args) -> Result<(String, Config), Stop> {
    let config = front_end::without_run_settings(args.load(None).map_err(Stop::WrongCall)?);
    build_at_any_rate(&config).map_err(|error| Stop::WrongCall(error.into()))?;
    let preset = args.preset.unwrap_or(Preset::Mfcc).to_string();
    Ok((args.config.as_ref().map_or(preset, |path| path.display().to_string()), config))
}

pub fn run(args: &Args) -> Result<(), Stop> {
    match &args.subject {
        Subject::Features { input, picture, decoding, front_end } => {
            let (name, config) = chosen(front_end)?;
            let (file, audio) = picture.load(input, *decoding)?;
            picture.save(&subjects::features(
                format!("{name} of {file}"),
                &config,
                &audio,
                &Terminal::new(false),
            )?)
        }
        Subject::Filterbank { sample_rate, picture, front_end } => {
            let (name, config) = chosen(front_end)?;
            picture
                .save(&subjects::filterbank(name, &config, *sample_rate).map_err(Stop::WrongCall)?)
        }
        Subject::Envelopes { input, presets, time, picture, decoding } => {
            let (file, audio) = picture.load(input, *decoding)?;
            picture.save(
                &subjects::envelopes(&file, presets, &audio, *time, &Terminal::new(false))
                    .map_err(Stop::WrongCall)?,
            )
        }
    }
}
