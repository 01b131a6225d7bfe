//! How every subcommand decodes recordings.

use std::fmt::Display;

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

pub fn print_remarks(name: impl Display, audio: &Audio<f32>) {
    audio.notes.iter().for_each(|note| say!("note: {name}: {note}"));
    audio.warnings.iter().for_each(|warning| say!("warning: {name}: {warning}"));
}
