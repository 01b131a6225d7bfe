//! What passes between the xtask and the clients, which read nothing but plain arrays.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::folders::{fresh_folder, root};

pub fn scratch(name: &str) -> Result<PathBuf> {
    fresh_folder(root().join("target/platforms").join(name))
}

/// The samples of a 16-bit recording, as little-endian bytes.
pub fn shorts_of(recording: &Path) -> Result<Vec<u8>> {
    let samples = cepstra_io::load::<f32>(recording)?.samples;
    Ok(samples.iter().flat_map(|sample| ((sample * 32768.0) as i16).to_le_bytes()).collect())
}

pub fn write_floats(path: &Path, values: impl IntoIterator<Item = f32>) -> Result<()> {
    Ok(fs::write(path, values.into_iter().flat_map(f32::to_le_bytes).collect::<Vec<u8>>())?)
}

pub fn read_floats(path: &Path) -> Result<Vec<f32>> {
    Ok(fs::read(path)?.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect())
}

/// The examples in one language in some pages of a checkout.
pub fn examples(checkout: &Path, pages: &[&str], language: &str) -> Result<Vec<String>> {
    let text = pages.iter().map(|page| fs::read_to_string(checkout.join(page)));
    let text = text.collect::<Result<String, _>>()?;
    let opening = format!("{language}\n");
    let blocks = text.split("```").skip(1).step_by(2);
    let found: Vec<_> =
        blocks.filter_map(|block| block.strip_prefix(&opening)).map(String::from).collect();
    ensure!(!found.is_empty(), "{pages:?} have no example in {language}");
    Ok(found)
}
