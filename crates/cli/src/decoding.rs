//! How every subcommand decodes recordings.

use cepstra_io::ReadOptions;

#[derive(clap::Args, Clone, Copy)]
#[group(skip)]
pub struct Args {
    /// Refuse audio that cepstra cannot decode itself, even if ffmpeg is on the PATH
    #[arg(long, help_heading = "Audio")]
    pub no_ffmpeg: bool,
}

impl Args {
    pub fn options(self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.ffmpeg = !self.no_ffmpeg;
        options
    }
}
