//! The name of each utterance's output.

use std::collections::HashMap;
use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

use cepstra_files::Result;

use crate::entry::{Entry, Source};
use crate::kinds::has_extension;

/// An utterance is named by its id, or else by its path from the deepest folder that holds all
/// the files and `roots`. A bad line with no id has an empty name.
pub fn names(entries: &[Entry], roots: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let current = std::env::current_dir().ok();
    let path_of = |entry: &Entry| match (&entry.id, entry.source.file()) {
        (None, Some(path)) => absolute_from(current.as_deref(), path).map(Some),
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

    let name = |(entry, path): (&Entry, Option<PathBuf>)| match (path, &entry.id) {
        (Some(path), _) => path
            .components()
            .skip(skipped)
            .filter(|part| matches!(part, Component::Normal(_)))
            .collect::<PathBuf>()
            .with_extension(""),
        (None, Some(id)) => id.into(),
        (None, None) if entry.source == Source::StandardInput => "stdin".into(),
        (None, None) => PathBuf::new(),
    };
    let mut names: Vec<PathBuf> = entries.iter().zip(paths).map(name).collect();
    tell_apart(entries, &mut names);
    Ok(names)
}

/// Adds to names that come twice what sets the utterances apart.
fn tell_apart(entries: &[Entry], names: &mut [PathBuf]) {
    let mut uses: HashMap<&Path, usize> = HashMap::new();
    names.iter().for_each(|name| *uses.entry(name).or_default() += 1);
    let is_shared: Vec<bool> = names.iter().map(|name| uses[name.as_path()] > 1).collect();
    for ((entry, name), is_shared) in entries.iter().zip(names).zip(is_shared) {
        if entry.id.is_none() {
            name.as_mut_os_string().push(suffix(entry, is_shared));
        }
    }
}

fn suffix(entry: &Entry, is_shared: bool) -> OsString {
    let mut suffix = OsString::new();
    match &entry.source {
        Source::Embedded { offset, .. } => suffix.push(format!("-{offset}")),
        // The Wall Street Journal corpus has its two microphones under one name.
        Source::File(path) if is_shared && has_extension(path, &["wv1", "wv2"]) => {
            suffix.extend([".".as_ref(), path.extension().unwrap_or_default()]);
        }
        _ => {}
    }
    if let Some(span) = entry.span.filter(|_| is_shared) {
        let short = |time: f64| ((time * 1e6).round() / 1e6).to_string();
        suffix.push(format!("-{}-{}", short(span.start), span.end.map_or("end".into(), short)));
    }
    suffix
}

/// A name as one word, for an archive.
pub fn key(name: &Path) -> String {
    let word = name.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    word.replace(|c: char| c.is_whitespace() || c.is_control(), "_")
}

/// Whether every file of `entries` is in the absolute `folder`.
pub(crate) fn holds_all(folder: &Path, entries: &[Entry]) -> bool {
    let current = std::env::current_dir().ok();
    let mut files = entries.iter().filter_map(|entry| entry.source.file());
    files.all(|file| {
        absolute_from(current.as_deref(), file).is_ok_and(|file| file.starts_with(folder))
    })
}

/// The path from the root, with `..` resolved by the letter, so that links keep their own names.
pub fn absolute(path: &Path) -> Result<PathBuf> {
    absolute_from(None, path)
}

/// Knowing the `current` folder saves asking the system for it.
pub fn absolute_from(current: Option<&Path>, path: &Path) -> Result<PathBuf> {
    let whole = std::path::absolute(current.unwrap_or(Path::new(".")).join(path))?;
    let mut resolved = PathBuf::with_capacity(whole.as_os_str().len());
    for part in whole.components() {
        match part {
            Component::ParentDir => drop(resolved.pop()),
            part => resolved.push(part),
        }
    }
    Ok(resolved)
}
