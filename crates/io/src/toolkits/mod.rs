//! Configuration files: ours, a model's, and those of Kaldi, HTK and Sphinx.

mod htk;
mod htk_lines;
mod kaldi;
mod keys;
mod loaded;
mod models;
mod own;
mod sphinx;
mod statistics;
mod syntax;
mod yaml;

use std::io;
use std::path::Path;

use cepstra_features::Preset;
use cepstra_files::{Result, in_file, text};

pub use self::loaded::LoadedConfig;
pub use self::own::import as parse_own_config;
pub use self::statistics::apply_statistics;
use self::syntax::Syntax;

/// Reads a model's folder or a file: TOML, the JSON of `transformers`, an HTK configuration, a Kaldi
/// `.conf` or Sphinx's `feat.params`. A file named `.toml` is ours and one named `.json` is a
/// model's. Any other is told by its content.
///
/// TOML changes `preset`, or else `mfcc`. A toolkit's file changes that toolkit's defaults; for
/// Kaldi and Sphinx, `preset` or else the file says which program's. A model's front-end gives what
/// its processor or feature extractor in `transformers` gives for one clip, as frames × values, but
/// cuts no clip short unless you [`truncate`](cepstra_features::Config::truncate) it.
///
/// ```
/// use cepstra_features::Extractor;
///
/// let folder = tempfile::tempdir()?;
/// let saved = r#"{"feature_extractor_type": "WhisperFeatureExtractor", "feature_size": 128}"#;
/// std::fs::write(folder.path().join("preprocessor_config.json"), saved)?;
///
/// let config = cepstra_io::read_config(&folder, None)?.config;
/// let features = Extractor::new(&config, 16_000)?.extract(&[0.0_f32; 16_000])?;
/// assert_eq!((features.frame_count(), features.values_per_frame()), (3000, 128));
/// # Ok::<(), cepstra_io::Error>(())
/// ```
///
/// # Errors
///
/// A class, a key or a value that cepstra cannot follow is named. YAML is refused, with the nearest
/// preset if it is NeMo's, ESPnet's, FunASR's or SpeechBrain's.
pub fn read_config(path: impl AsRef<Path>, preset: Option<Preset>) -> Result<LoadedConfig> {
    let path = path.as_ref();
    if path.is_dir() {
        let sphinx = path.join("feat.params");
        return if sphinx.exists() {
            read_config(sphinx, preset)
        } else {
            models::read_folder(path, preset)
        };
    }
    let file_name = path.file_name().unwrap_or_default().to_string_lossy();
    in_file(path, || {
        check_is_local(path)?;
        yaml::check_is_no_archive(path)?;
        parse(&text::read(path)?, &file_name, path.parent(), preset)
    })
}

/// A name such as `openai/whisper-tiny` may be meant as that of a model on a hub.
fn check_is_local(path: &Path) -> io::Result<()> {
    let has_no_owner = path.parent().is_some_and(|owner| !owner.exists());
    if path.is_relative() && path.components().count() == 2 && has_no_owner {
        let message = "No such file or directory; a model on a hub must be downloaded first";
        return Err(io::Error::new(io::ErrorKind::NotFound, message));
    }
    Ok(())
}

/// [`read_config`] for text that came from a file called `file_name`. What HTK's `#include` names is
/// looked for in the current folder.
pub fn parse_config(text: &str, file_name: &str, preset: Option<Preset>) -> Result<LoadedConfig> {
    parse(text, file_name, None, preset)
}

fn parse(
    text: &str,
    file_name: &str,
    folder: Option<&Path>,
    preset: Option<Preset>,
) -> Result<LoadedConfig> {
    let file_name = file_name.to_lowercase();
    match Syntax::of(text, &file_name) {
        Some(Syntax::Own) => own::import(text, preset),
        Some(Syntax::Json) => models::parse(text, &file_name, folder, preset),
        Some(Syntax::Yaml) => Err(yaml::refusal(text)),
        Some(Syntax::Kaldi) => kaldi::import(text, &file_name, preset),
        Some(Syntax::Sphinx) => sphinx::import(text, preset),
        Some(Syntax::Htk) => htk::import(text, folder.unwrap_or(Path::new("")), preset),
        None => Err(cepstra_files::Error::content("the file has no settings")),
    }
}
