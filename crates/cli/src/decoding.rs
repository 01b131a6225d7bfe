//! How every subcommand decodes recordings.

use cepstra_io::{Corrections, LengthFrom, ReadOptions};

#[derive(clap::Args, Clone, Copy)]
#[group(skip)]
pub struct Args {
    /// Refuse audio that cepstra cannot decode itself, even if ffmpeg is on the PATH
    #[arg(long, help_heading = "Audio")]
    pub no_ffmpeg: bool,
    /// The value of full scale in files of floats, such as 32768 [default: 1]
    #[arg(long, value_name = "VALUE", help_heading = "Audio")]
    full_scale: Option<f64>,
    /// Where the samples end, if unknown bytes follow those that a header counts
    #[arg(long, value_name = "header|file", help_heading = "Audio")]
    length_from: Option<LengthFrom>,
}

impl Args {
    pub fn options(self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.ffmpeg = !self.no_ffmpeg;
        options.corrections = self.corrections();
        options
    }

    pub fn corrections(self) -> Corrections {
        let mut corrections = Corrections::default();
        corrections.full_scale = self.full_scale;
        corrections.length_from = self.length_from;
        corrections
    }
}
