//! How every subcommand decodes recordings.

use std::path::Path;

use cepstra_io::{Audio, ReadOptions};

use crate::say::say;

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

pub fn print_remarks(path: &Path, audio: &Audio<f32>) {
    audio.notes.iter().for_each(|note| say!("note: {}: {note}", path.display()));
    audio.warnings.iter().for_each(|warning| say!("warning: {}: {warning}", path.display()));
}
