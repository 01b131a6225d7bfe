//! Configuration files: ours, and those of Kaldi, HTK and Sphinx.

mod htk;
mod kaldi;
mod keys;
mod loaded;
mod own;
mod sphinx;
mod statistics;

use std::path::Path;

use cepstra_features::Preset;

pub use self::loaded::LoadedConfig;
pub use self::statistics::apply_statistics;
use crate::error::in_file;
use crate::{Result, text};

/// Reads TOML, an HTK configuration, a Kaldi `.conf` or Sphinx's `feat.params`, told apart by content.
///
/// TOML changes `preset`, or else `mfcc`. A toolkit's file changes that toolkit's defaults; for
/// Kaldi, `preset` or else the file's name says which program's.
pub fn read_config(path: impl AsRef<Path>, preset: Option<Preset>) -> Result<LoadedConfig> {
    let path = path.as_ref();
    in_file(path, || {
        parse_config(
            &text::read(path)?,
            &path.file_name().unwrap_or_default().to_string_lossy(),
            preset,
        )
    })
}

/// [`read_config`] for text that came from a file called `file_name`.
pub fn parse_config(text: &str, file_name: &str, preset: Option<Preset>) -> Result<LoadedConfig> {
    let file_name = file_name.to_lowercase();
    match text::lines(text).next().map(|(_, line)| line) {
        Some(line) if line.starts_with("--") => kaldi::import(text, &file_name, preset),
        None if file_name.ends_with(".conf") => kaldi::import(text, &file_name, preset),
        None => Err(crate::Error::content("the file has no settings")),
        Some(line) if line.starts_with('-') => sphinx::import(text, preset),
        _ if htk::recognises(text) => htk::import(text, preset),
        _ => own::import(text, preset),
    }
}

/// Refuses a preset that a toolkit's file would silently replace.
fn check_preset(preset: Option<Preset>, toolkit: &str) -> Result<()> {
    match preset.filter(|preset| !preset.name().starts_with(&toolkit.to_lowercase())) {
        Some(preset) => Err(crate::Error::content(format_args!(
            "this is a file of {toolkit}'s, which cannot change the preset `{preset}`"
        ))),
        None => Ok(()),
    }
}
