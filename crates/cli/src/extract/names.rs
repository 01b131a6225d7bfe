//! The name of each utterance's output.

use std::path::{Component, Path, PathBuf};

use anyhow::Result;
use cepstra_io::{Entry, Source};

use super::inputs::Utterance;

/// An utterance is named by its id, or else by its path from the deepest folder that holds all
/// the files and `roots`.
pub fn name_all(entries: Vec<Entry>, roots: &[PathBuf]) -> Result<Vec<Utterance>> {
    let path_of = |entry: &Entry| match (&entry.id, &entry.source) {
        (None, Source::File(path)) => absolute(path).map(Some),
        _ => Ok(None),
    };
    let paths: Vec<Option<PathBuf>> = entries.iter().map(path_of).collect::<Result<_>>()?;
    let roots: Vec<PathBuf> = roots.iter().map(|root| absolute(root)).collect::<Result<_>>()?;
    let folders = paths
        .iter()
        .flatten()
        .filter_map(|path| path.parent())
        .chain(roots.iter().map(PathBuf::as_path));
    let common = folders.reduce(|common, folder| {
        common.ancestors().find(|ancestor| folder.starts_with(ancestor)).unwrap_or(Path::new(""))
    });
    let skipped = common.map_or(0, |common| common.components().count());

    let name = |(entry, path): (Entry, &Option<PathBuf>)| {
        let name = match path {
            Some(path) => path
                .components()
                .skip(skipped)
                .filter(|part| matches!(part, Component::Normal(_)))
                .collect::<PathBuf>()
                .with_extension(""),
            None => entry.id.as_deref().unwrap_or("stdin").into(),
        };
        let word = name.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        Utterance {
            key: word.replace(|c: char| c.is_whitespace() || c.is_control(), "_"),
            entry,
            name,
        }
    };
    Ok(entries.into_iter().zip(&paths).map(name).collect())
}

/// Whether `name`, joined to a folder, stays inside it.
pub fn stays_inside(name: &Path) -> bool {
    name.file_name().is_some() && name.components().all(|part| matches!(part, Component::Normal(_)))
}

/// The path from the root, with `..` resolved by the letter, so that links keep their own names.
pub fn absolute(path: &Path) -> Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(Path::new(".").join(path))?.components() {
        match part {
            Component::ParentDir => drop(resolved.pop()),
            part => resolved.push(part),
        }
    }
    Ok(resolved)
}
