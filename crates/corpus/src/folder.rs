//! What an earlier run's record allows in a folder of features.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cepstra_io::Format;
use walkdir::{DirEntry, WalkDir};

use crate::destination::Destination;
use crate::error::{Error, Result};
use crate::files::remove_if_present;
use crate::options::Options;
use crate::record::Record;
use crate::settings::Settings;
use crate::utterance::Utterance;

/// Gets the folder ready, and drops from `todo` what a resumed run has done.
pub fn prepare(
    record: &Record,
    options: &Options,
    settings: &Settings,
    destination: &Destination,
    todo: &mut Vec<&Utterance>,
) -> Result<()> {
    // A lone file has no record, so resuming it means doing it again.
    let Some(path) = destination.record_path() else { return Ok(()) };
    record.check_spares_source(&path)?;
    if let Some(difference) = record.difference(&path) {
        let exists = |utterance: &&Utterance| destination.path_of(utterance).is_file();
        if options.overwrite {
            clear(&path, destination, todo)?;
        } else if path.exists() || todo.iter().any(exists) {
            let advice = if options.resume {
                "so the run cannot be resumed"
            } else {
                "so choose another folder, or pass --overwrite"
            };
            return Err(Error::conflict(format_args!(
                "the folder holds features of another configuration, {advice}: {difference}"
            )));
        }
        record.save(&path)?;
    }
    if options.resume {
        // A file that is older than the record was not made under it.
        let written =
            |path: &Path| path.metadata().ok().filter(|file| file.is_file())?.modified().ok();
        let recorded = written(&path);
        let is_done = |utterance: &&Utterance| {
            written(&destination.path_of(utterance)).is_some_and(|time| Some(time) >= recorded)
        };
        let unsettled = settings
            .unsettled_speakers(todo.iter().copied().filter(|utterance| !is_done(utterance)));
        todo.retain(|utterance| {
            !is_done(utterance) || unsettled.contains(&utterance.entry.speaker)
        });
    }
    Ok(())
}

/// Removes the features of another configuration, if this run replaces them all.
fn clear(record: &Path, destination: &Destination, todo: &[&Utterance]) -> Result<()> {
    let own: HashSet<PathBuf> =
        todo.iter().map(|utterance| destination.path_of(utterance)).collect();
    let old_format = cepstra_io::read_config(record, None).ok().and_then(|old| old.format);
    let is_stray = |file: &PathBuf| {
        let format = Format::of_path(file);
        format.is_some_and(|format| format == destination.format || Some(format) == old_format)
            && file.is_file()
            && !own.contains(file)
    };
    let folder = WalkDir::new(record.parent().unwrap_or(record));
    if let Some(stray) = folder.into_iter().flatten().map(DirEntry::into_path).find(is_stray) {
        return Err(Error::conflict(format_args!(
            "{} is not among this run's outputs, and would pass for one; remove it, or choose another folder",
            stray.display()
        )));
    }
    // Were they left, an input that fails now would keep features that the record misdescribes.
    // A link goes, and not its target, which another folder's record may describe.
    own.iter().try_for_each(|path| remove_if_present(path))
}
