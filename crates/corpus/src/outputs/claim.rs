//! The right to write an archive, which is a lock on its partial file.

use std::fs::{self, File, TryLockError};
use std::io;

use cepstra_io::{OutputKind, is_still_at};

use super::archive_paths::ArchivePaths;
use crate::error::{During, Error, Result};
use crate::files::{folder_of, if_present, len_of, pause, remove_if_present};
use crate::options::{Options, Shard};
use crate::progress::Severity;
use crate::reporter::Reporter;
use crate::resuming::ledger;
use crate::resuming::record::Record;
use crate::resuming::shelf::Shelf;
use crate::resuming::stale;

/// A finished archive stays in place until its successor is whole.
pub struct Claim<'a> {
    pub paths: &'a ArchivePaths,
    /// The partial file.
    pub file: File,
    /// Whether that has the start of this run's archive. Otherwise it is empty.
    pub goes_on: bool,
    /// Whether the finished archive has this run's configuration.
    pub is_finished_alike: bool,
    /// Whether this run, or the one that it resumes, began without `--resume`.
    pub is_anew: bool,
}

impl<'a> Claim<'a> {
    pub fn new(
        paths: &'a ArchivePaths,
        record: &Record,
        options: &Options,
        reporter: &Reporter,
    ) -> Result<Self> {
        record.check_spares_source(&paths.record)?;
        if record.difference(&paths.record).is_some() {
            let check = OutputKind::Configuration.check_replaces(&paths.record, options.overwrite);
            check.map_err(Error::Input)?;
        }
        paths.mend();
        let file = lock(paths, record, options, reporter).during(paths.partial.display())?;
        let mut claim = Self {
            paths,
            file,
            goes_on: false,
            is_finished_alike: false,
            is_anew: !options.resume,
        };

        let has_partial = claim.file.metadata()?.len() > 0;
        let is_unfinished = has_partial || len_of(&paths.aside)? > 0;
        let has_finished = len_of(&paths.archive)? > 0;
        let unfinished_differs = record.difference(&paths.partial_record);
        let finished_differs = record.difference(&paths.finished_record());
        claim.is_finished_alike = finished_differs.is_none();
        if options.resume {
            claim.is_anew = unfinished_differs.is_none() && paths.anew.exists();
            let difference = match is_unfinished || claim.is_anew {
                true => unfinished_differs.as_ref(),
                false => finished_differs.as_ref().filter(|_| has_finished),
            };
            if let Some(difference) = difference {
                return Err(Error::conflict(format_args!(
                    "the archive has another configuration, so the run cannot be resumed: {difference}"
                )));
            }
            claim.goes_on = has_partial;
        }
        let is_new = !has_finished && !paths.partial_record.exists();
        let turn = options.shard.map(|shard| claim.take_turn(shard, reporter)).transpose()?;
        if is_unfinished && !options.resume {
            claim.empty(unfinished_differs.is_none(), options, reporter)?;
        }
        match claim.is_anew && (has_finished || is_unfinished) {
            true => fs::write(&paths.anew, "").during(paths.anew.display())?,
            false => remove_if_present(&paths.anew)?,
        }
        // Each shard saves before it looks, so two that differ never both go on, even with no locks.
        record.save(&paths.partial_record)?;
        if let Some(shard) = options.shard {
            claim.check_other_shards(shard, is_new, record, reporter)?;
        }
        drop(turn);
        Ok(claim)
    }

    /// The entries of the partial file. On Windows, the lock keeps any other handle from reading it.
    pub fn shelf(&self) -> Result<Shelf> {
        let read = || Shelf::read(self.file.try_clone()?);
        read().during(self.paths.partial.display())
    }

    /// Empties the partial file of an unfinished run, which `is_alike` if it had this configuration.
    fn empty(&self, is_alike: bool, options: &Options, reporter: &Reporter) -> Result<()> {
        let paths = self.paths;
        if !options.overwrite {
            self.shelf()?.set_aside(0, &paths.aside)?;
        }
        self.file.set_len(0)?;
        if is_alike && !options.overwrite {
            return Ok(());
        }
        if let Some(aside) = if_present(File::open(&paths.aside))?.filter(|_| !options.overwrite) {
            let gone = ledger::keys_of_lost_audio(&paths.ledger, |_| true)?;
            stale::rescue(&[&Shelf::read(aside)?], |key| gone.contains(key), paths, reporter)?;
        }
        remove_if_present(&paths.aside)
    }

    /// Gives a lock on the folder where it can, so that of shards that start together one goes on.
    fn take_turn(&self, shard: Shard, reporter: &Reporter) -> Result<Option<File>> {
        /// Someone else may hold it, such as the `flock` that this run was started by.
        const ATTEMPTS: usize = 40;
        if let Some(other) = self.paths.shard_of_another_count(shard) {
            let text = format!(
                "{} is from a run with another number of shards; do not join it with these",
                other.display()
            );
            reporter.tell(Severity::Warning, None, text);
        }
        let folder = File::open(folder_of(&self.paths.archive)).ok();
        for _ in 0..ATTEMPTS {
            if !matches!(folder.as_ref().map(File::try_lock), Some(Err(TryLockError::WouldBlock))) {
                break;
            }
            pause(reporter.progress)?;
        }
        Ok(folder)
    }

    fn check_other_shards(
        &self,
        shard: Shard,
        is_new: bool,
        record: &Record,
        reporter: &Reporter,
    ) -> Result<()> {
        let differs = |other: ArchivePaths| {
            let mut records = other.records();
            records.find_map(|path| Some(record.difference(&path)).filter(|_| path.exists()))?
        };
        let Some(difference) = self.paths.other_shards(shard).find_map(differs) else {
            return Ok(());
        };
        // Shards that are replaced one by one must differ for a while.
        if is_new {
            remove_if_present(&self.paths.partial_record)?;
            return Err(Error::conflict(format_args!(
                "the other shards have another configuration, so remove them or choose another output: {difference}"
            )));
        }
        let text = format!(
            "other shards have another configuration until they are done again: {difference}"
        );
        reporter.tell(Severity::Warning, None, text);
        Ok(())
    }
}

/// A partial file with nothing to resume is removed.
impl Drop for Claim<'_> {
    fn drop(&mut self) {
        let paths = self.paths;
        if self.file.metadata().is_ok_and(|file| file.len() == 0)
            && is_still_at(&self.file, &paths.partial)
            && len_of(&paths.aside).is_ok_and(|len| len == 0)
        {
            // The error that led here is the one to report.
            let _ = [&paths.aside, &paths.anew, &paths.partial_record, &paths.partial]
                .into_iter()
                .try_for_each(|path| remove_if_present(path));
        }
    }
}

/// Waits for a run that has the same configuration, and refuses to wait for any other.
fn lock(
    paths: &ArchivePaths,
    record: &Record,
    options: &Options,
    reporter: &Reporter,
) -> Result<File> {
    paths.partial.parent().map_or(Ok(()), fs::create_dir_all)?;
    let mut waits = 0;
    let mut differed = false;
    loop {
        let open =
            |is_new| File::options().read(true).write(true).create_new(is_new).open(&paths.partial);
        let (file, is_own) = match if_present(open(false))? {
            Some(file) => (file, false),
            None => match open(true) {
                Err(error)
                    if error.kind() == io::ErrorKind::AlreadyExists
                        && !paths.partial.is_symlink() =>
                {
                    continue;
                }
                made => (made?, true),
            },
        };
        match file.try_lock() {
            Ok(()) if is_still_at(&file, &paths.partial) => return Ok(file),
            Err(TryLockError::Error(_)) if is_own || options.overwrite => return Ok(file),
            Err(TryLockError::Error(error)) => {
                return Err(Error::conflict(format_args!(
                    "{} cannot be locked ({error}), so another run may be writing it; if none \
                     is, add `Options::overwrite = true`",
                    paths.partial.display()
                )));
            }
            _ => {}
        }
        // The record of a run that was killed may still be there at the first look.
        let difference =
            record.difference(&paths.partial_record).filter(|_| paths.partial_record.exists());
        if let (Some(difference), true) = (&difference, differed) {
            return Err(Error::conflict(format_args!(
                "a run with another configuration is writing this archive: {difference}"
            )));
        }
        differed = difference.is_some();
        waits += 1;
        if waits == 3 {
            reporter
                .note(format!("waiting for another run that writes {}", paths.archive.display()));
        }
        pause(reporter.progress)?;
    }
}
