//! Entries that leave an archive, and could not be made again. They go to `NAME.ark.stale`.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{Seek, SeekFrom};

use super::resume::Output;
use super::shelf::{self, Shelf};
use crate::error::Result;
use crate::outputs::archive_paths::ArchivePaths;
use crate::progress::Severity;
use crate::reporter::Reporter;

/// Saves the newest entry of each key that `is_lost`. The newest of `shelves` comes first.
pub fn rescue(
    shelves: &[&Shelf],
    is_lost: impl Fn(&str) -> bool,
    paths: &ArchivePaths,
    reporter: &Reporter,
) -> Result<()> {
    let keys = shelves.iter().flat_map(|shelf| shelf.keys());
    let lost: BTreeSet<&str> = keys.filter(|key| is_lost(key)).collect();
    let Some(first) = lost.first() else { return Ok(()) };
    let newest =
        |key: &&str| shelves.iter().find_map(|shelf| Some((shelf, shelf.ranges(key).next()?)));
    let write = |saved: &Shelf, file: &mut File| {
        let mut unsaved = Vec::new();
        for (key, (shelf, range)) in lost.iter().filter_map(|key| Some((key, newest(key)?))) {
            // A run that was killed may have saved it already.
            let last = saved.ranges(key).next().map(|own| saved.entry(own)).transpose()?;
            let entry = shelf.entry(range)?;
            if last.is_none_or(|last| last.fingerprint() != entry.fingerprint()) {
                unsaved.push(entry);
            }
        }
        file.seek(SeekFrom::End(0))?;
        unsaved.into_iter().try_for_each(|entry| entry.shelf.copy(entry.range, file))
    };
    shelf::append(&paths.stale, write)?;
    let others = match lost.len() - 1 {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    let text = format!(
        "the earlier features of `{first}`{others} could not be made again, so they were moved to {}",
        paths.stale.display()
    );
    reporter.tell(Severity::Warning, None, text);
    Ok(())
}
