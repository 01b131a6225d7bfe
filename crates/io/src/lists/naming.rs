//! The name of each utterance's output, for the command and the Python package alike.

use std::path::{Component, Path, PathBuf};

use crate::{Entry, Result, Source};

/// An utterance is named by its id, or else by its path from the deepest folder that holds all
/// the files and `roots`.
pub fn names(entries: &[Entry], roots: &[PathBuf]) -> Result<Vec<PathBuf>> {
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

    let name = |(entry, path): (&Entry, &Option<PathBuf>)| match path {
        Some(path) => path
            .components()
            .skip(skipped)
            .filter(|part| matches!(part, Component::Normal(_)))
            .collect::<PathBuf>()
            .with_extension(""),
        None => entry.id.as_deref().unwrap_or("stdin").into(),
    };
    Ok(entries.iter().zip(&paths).map(name).collect())
}

/// A name as one word, for an archive.
pub fn key(name: &Path) -> String {
    let word = name.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    word.replace(|c: char| c.is_whitespace() || c.is_control(), "_")
}

/// The list's own folder, if that holds all its files. As a root, it keeps names the same for
/// any subset of the list.
pub fn list_root(list: &Path, entries: &[Entry]) -> Result<Option<PathBuf>> {
    let mut folder = absolute(list)?;
    folder.pop();
    let is_inside = |entry: &Entry| match &entry.source {
        Source::File(path) => absolute(path).is_ok_and(|path| path.starts_with(&folder)),
        _ => false,
    };
    Ok(entries.iter().all(is_inside).then_some(folder))
}

/// The path from the root, with `..` resolved by the letter, so that links keep their own names.
fn absolute(path: &Path) -> Result<PathBuf> {
    let mut resolved = PathBuf::new();
    for part in std::path::absolute(Path::new(".").join(path))?.components() {
        match part {
            Component::ParentDir => drop(resolved.pop()),
            part => resolved.push(part),
        }
    }
    Ok(resolved)
}
