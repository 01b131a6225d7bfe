//! The flags that say how to read a manifest.

use std::path::PathBuf;

use cepstra_io::{ListOptions, TimeUnit};
use clap::builder::{PossibleValuesParser, TypedValueParser};

#[derive(clap::Args)]
#[command(next_help_heading = "Manifest")]
#[group(skip)]
pub struct Args {
    /// The folder that the paths in a list start from [default: the list's own, or the current one]
    #[arg(long, value_name = "DIR")]
    audio_root: Option<PathBuf>,
    /// The column or JSON key that names the audio. In a list with no header, a number from 1
    #[arg(long, value_name = "NAME")]
    path_column: Option<String>,
    /// The one that names the output
    #[arg(long, value_name = "NAME")]
    id_column: Option<String>,
    /// The one that has the speaker
    #[arg(long, value_name = "NAME")]
    speaker_column: Option<String>,
    /// The one that has a segment's start
    #[arg(long, value_name = "NAME")]
    start_column: Option<String>,
    /// The one that has its end
    #[arg(long, value_name = "NAME")]
    end_column: Option<String>,
    /// The one that has its duration
    #[arg(long, value_name = "NAME", conflicts_with = "end_column")]
    duration_column: Option<String>,
    /// The unit of times whose heading states none. With `none`, no column cuts the recordings
    #[arg(long, value_name = "UNIT", value_parser = units())]
    time_unit: Option<TimeUnit>,
}

impl Args {
    pub fn options(&self) -> ListOptions {
        let mut options = ListOptions::default();
        options.audio_root = self.audio_root.clone();
        options.path_column = self.path_column.clone();
        options.id_column = self.id_column.clone();
        options.speaker_column = self.speaker_column.clone();
        options.start_column = self.start_column.clone();
        options.end_column = self.end_column.clone();
        options.duration_column = self.duration_column.clone();
        options.time_unit = self.time_unit;
        options
    }
}

fn units() -> impl TypedValueParser<Value = TimeUnit> {
    PossibleValuesParser::new(["s", "ms", "samples", "none"])
        .try_map(|name| name.parse::<TimeUnit>())
}
