//! One recording's features in a file of any format.

use std::path::Path;

use cepstra_features::Features;
use cepstra_files::{Error, Result, require};

use super::{FeatureReader, Format};

/// The features of `recording` in `file`.
///
/// From an archive it takes `key`, or else the recording's name, or else the only utterance.
pub fn features_of(recording: &Path, file: &Path, key: Option<&str>) -> Result<Features<f64>> {
    let reader = FeatureReader::open(file)?;
    let format = reader.format();
    let name = recording.file_stem().unwrap_or_default().to_string_lossy();
    let wanted = key.unwrap_or(&name);
    let mut first = None;
    let mut count = 0;
    for utterance in reader {
        let utterance = utterance?;
        if format == Format::Mfc {
            // Sphinx's files do not say how wide a frame is, so the search finds that too.
            return Ok(Features::new(utterance.features.into_vec(), 1)?);
        }
        if utterance.key == wanted || !format.is_archive() {
            return Ok(utterance.features);
        }
        first.get_or_insert(utterance);
        count += 1;
    }
    let file = file.display();
    let first = first.ok_or_else(|| Error::content(format_args!("{file} has no utterance")))?;
    require!(
        count == 1 && key.is_none(),
        "{file} has no utterance `{wanted}`; name one with `Options::key`, such as `{}`",
        first.key
    );
    Ok(first.features)
}
