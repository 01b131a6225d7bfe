//! The name of each utterance's output.

use std::collections::HashMap;
use std::ffi::OsString;
use std::hash::Hash;
use std::path::{Component, Path, PathBuf};

use cepstra_files::Result;

use crate::entry::{Entry, Source};
use crate::kinds::has_extension;
use crate::span::Span;

/// An utterance is named by its id, or else by its path from the deepest folder that holds all
/// the files and `roots`. A bad line with no id has an empty name.
pub fn names(entries: &[Entry], roots: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let current = std::env::current_dir().ok();
    // The rows of Parquet files often start their ids afresh in each file.
    let is_row = |entry: &&Entry| matches!(entry.source, Source::Row { .. });
    let uses = uses(entries.iter().filter(is_row).map(|entry| &entry.id));
    let path_of = |entry: &Entry| match (&entry.id, entry.source.file()) {
        (id, Some(path)) if id.is_none() || is_row(&entry) && uses[id] > 1 => {
            absolute_from(current.as_deref(), path).map(Some)
        }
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
        (Some(path), _) => {
            let parts = path.components().skip(skipped);
            let within: PathBuf =
                parts.filter(|part| matches!(part, Component::Normal(_))).collect();
            let mut name = within.with_extension("");
            name.as_mut_os_string().push(own_suffix(entry));
            name
        }
        (None, Some(id)) => id.into(),
        (None, None) if entry.source == Source::StandardInput => "stdin".into(),
        (None, None) => PathBuf::new(),
    };
    let mut names: Vec<PathBuf> = entries.iter().zip(paths).map(name).collect();
    tell_apart(entries, &mut names);
    Ok(names)
}

fn uses<T: Eq + Hash>(all: impl Iterator<Item = T>) -> HashMap<T, usize> {
    let mut uses = HashMap::new();
    all.for_each(|own| *uses.entry(own).or_default() += 1);
    uses
}

/// What every part of a larger file has in its name.
fn own_suffix(entry: &Entry) -> String {
    match entry.source {
        Source::Embedded { offset, .. } => format!("-{offset}"),
        Source::Row { row, .. } => format!("-{row}"),
        _ => times(entry).filter(|_| entry.is_interval).unwrap_or_default(),
    }
}

fn times(entry: &Entry) -> Option<String> {
    let short = |time: f64| ((time * 1e6).round() / 1e6).to_string();
    let is_channel = |span: &Span| span.channel.is_some() && (span.start, span.end) == (0.0, None);
    let span = entry.span.filter(|span| !is_channel(span))?;
    Some(format!("-{}-{}", short(span.start), span.end.map_or("end".into(), short)))
}

/// Adds to names that come twice what sets the utterances apart, one thing after another. Each
/// `suffix` is told how many had the name before.
fn tell_apart(entries: &[Entry], names: &mut [PathBuf]) {
    let suffixes: [fn(&Entry, usize) -> Option<String>; 3] = [
        |entry, _| {
            // The Wall Street Journal corpus has its two microphones under one name.
            let path = entry.source.file().filter(|path| has_extension(path, &["wv1", "wv2"]));
            let microphone =
                path.and_then(Path::extension).map(|own| format!(".{}", own.display()));
            let times = times(entry).filter(|_| !entry.is_interval);
            Some(microphone.into_iter().chain(times).collect())
        },
        |entry, _| Some(format!("-ch{}", entry.span?.channel?)),
        // Two tiers, or two speakers, may mark the same stretch.
        |entry, before| (entry.is_interval && before > 0).then(|| format!("-{}", before + 1)),
    ];
    for suffix in suffixes {
        let mut counts = uses(names.iter());
        counts.retain(|_, count| *count > 1);
        let mut seen: HashMap<PathBuf, usize> =
            counts.keys().map(|&name| (name.clone(), 0)).collect();
        if seen.is_empty() {
            return;
        }
        for (entry, name) in entries.iter().zip(&mut *names).filter(|own| own.0.id.is_none()) {
            if let Some(before) = seen.get_mut(name).filter(|_| entry.source.check().is_ok()) {
                name.as_mut_os_string().extend(suffix(entry, *before).map(OsString::from));
                *before += 1;
            }
        }
    }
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
