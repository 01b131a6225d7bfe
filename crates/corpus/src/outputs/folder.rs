//! A folder with a file of features for each utterance, and one record of their configuration.

use std::collections::HashSet;
use std::fs::{self, File, TryLockError};
use std::io::{self, Seek};
use std::path::{Path, PathBuf};

use cepstra_features::Sample;
use cepstra_io::{AtomicFile, Format, OutputKind};
use walkdir::{DirEntry, WalkDir};

use super::destination::Destination;
use super::tables::Tables;
use super::writing::{Piece, Writing};
use crate::error::{During, Error, Result, require};
use crate::files::{files_in, if_present, pause, remove_if_present};
use crate::inputs::utterance::{Utterance, any_packed};
use crate::options::{Options, Shard};
use crate::progress::Severity;
use crate::resuming::fingerprint;
use crate::resuming::ledger::Ledger;
use crate::resuming::record::{DRAFT, Record};
use crate::resuming::resume::{Judge, Output, Verdict, all_of};
use crate::work::extraction::Extraction;
use crate::work::remarks::Remarks;
use crate::work::worker::Worker;

pub const RECORD: &str = "cepstra.toml";
/// It has a ledger for each shard, since shards may not see each other's locks.
pub const LEDGERS: &str = ".cepstra-sources";

pub struct Folder<'a> {
    pub path: &'a Path,
    pub destination: &'a Destination,
    pub options: &'a Options,
    pub record: &'a Record,
    pub writing: &'a Writing<'a>,
}

impl Folder<'_> {
    pub fn write<T: Sample>(&self, tables: &mut Tables) -> Result<()> {
        let _lock = self.claim()?;
        let ledgers = self.path.join(LEDGERS);
        let own = ledgers.join(self.options.shard.map_or("all".into(), Shard::name));
        let is_draft = |path: &PathBuf| {
            path.file_name().is_some_and(|own| own.as_encoded_bytes().starts_with(DRAFT.as_bytes()))
        };
        let (drafts, all): (Vec<_>, Vec<_>) = files_in(&ledgers)?.into_iter().partition(is_draft);
        // There is a record, so no run needs its draft.
        drafts.iter().try_for_each(|path| remove_if_present(path))?;
        AtomicFile::clear_leftovers(self.path.join(RECORD))?;
        let ledger = Ledger::open(&own, 0, &all, self.writing.todo)?;
        let judge = Judge::new(&ledger, self.writing.settings, self.options.resume);
        let work = |worker: &mut Worker<T>, utterance: &Utterance, remarks: &mut Remarks| {
            let path = self.destination.path_of(utterance);
            let make =
                |extraction: Extraction<T>| Draft::new(&path, extraction, self.destination.format);
            let stored = Stored::open(&path).during(path.display())?;
            if stored.is_some() && ledger.latest(utterance).is_none() {
                OutputKind::Features.check_replaces(&path, self.options.overwrite)?;
            }
            let verdict = judge.decide(worker, utterance, remarks, stored, make);
            if !matches!(verdict, Ok(Verdict::Write(_))) {
                AtomicFile::clear_leftovers(&path)?;
            }
            match verdict? {
                Verdict::Keep(_) => Ok(Piece::Kept(None)),
                Verdict::Write(draft) => Ok(draft.file.commit().map(|()| Piece::Written)?),
                Verdict::Drop(error) => self.set_aside(&path, utterance).and(Err(error)),
            }
        };
        self.writing.run(tables, &work, &mut |_, _| Ok(()))?;
        ledger.close(|_| true)
    }

    /// It is not removed, since the fault may be a mistyped folder and the old audio may be gone.
    fn set_aside(&self, path: &Path, utterance: &Utterance) -> Result<()> {
        let stale = path.with_added_extension("stale");
        fs::rename(path, &stale).during(path.display())?;
        let text = format!(
            "its earlier features do not fit this run, and were moved to {}",
            stale.display()
        );
        self.writing.runner.reporter.tell(Severity::Warning, Some(utterance), text);
        Ok(())
    }

    /// Makes the folder's record this run's, or refuses. Every run holds a shared lock while it
    /// works, and one that overwrites needs the lock alone. Not every system locks a folder, so
    /// such a run looks at the ledgers' locks too.
    fn claim(&self) -> Result<Option<File>> {
        /// Runs that agree on overwriting may keep each other from the lock for a moment.
        const ATTEMPTS: usize = 20;
        let record = self.path.join(RECORD);
        let ledgers = self.path.join(LEDGERS);
        self.record.check_spares_source(&record)?;
        if !self.options.overwrite {
            if !record.exists() && !self.holds_outputs() {
                self.record.save_unless_present(&record, &ledgers)?;
            }
            self.check(&record)?;
        }
        fs::create_dir_all(&ledgers).during(self.path.display())?;
        // Windows cannot open a folder.
        let lock = File::open(&ledgers).ok();
        let progress = self.writing.runner.reporter.progress;
        for _ in 0..ATTEMPTS {
            let has_turn = || !lock.as_ref().is_some_and(|lock| is_held(lock.try_lock()));
            let differs = || self.record.difference(&record).is_some();
            if self.options.overwrite && differs() && has_turn() && differs() && is_idle(&ledgers)?
            {
                self.clear(&record)?;
                self.record.save(&record)?;
            }
            while lock.as_ref().is_some_and(|lock| is_held(lock.try_lock_shared())) {
                pause(progress)?;
            }
            if !self.options.overwrite || !differs() {
                self.check(&record)?;
                return self.record.renew(&record).map(|()| lock);
            }
            lock.as_ref().map(File::unlock);
            pause(progress)?;
        }
        Err(Error::conflict(
            "a run with another configuration is writing to the folder; wait for it, or choose another",
        ))
    }

    fn check(&self, record: &Path) -> Result<()> {
        let Some(difference) = self.record.difference(record) else { return Ok(()) };
        let advice = if self.options.resume {
            "so the run cannot be resumed"
        } else {
            "so choose another folder, or pass `Options::overwrite = true`"
        };
        Err(Error::conflict(format_args!(
            "the folder holds features of another configuration, {advice}: {difference}"
        )))
    }

    /// The files of features in these formats that are in the folder.
    fn features(&self, formats: [Option<Format>; 2]) -> impl Iterator<Item = PathBuf> {
        let is_features = move |file: &PathBuf| {
            Format::of_path(file).is_some_and(|format| formats.contains(&Some(format)))
                && file.is_file()
        };
        WalkDir::new(self.path).into_iter().flatten().map(DirEntry::into_path).filter(is_features)
    }

    /// Whether a file is there that this run would write. The names in a tar file could be any.
    fn holds_outputs(&self) -> bool {
        let todo = self.writing.todo;
        if any_packed(todo) {
            return self.features([Some(self.destination.format), None]).next().is_some();
        }
        self.path.exists()
            && todo.iter().any(|own| own.has_output() && self.destination.path_of(own).is_file())
    }

    /// Removes the features of another configuration, if this run replaces them all.
    fn clear(&self, record: &Path) -> Result<()> {
        let old_format = cepstra_io::read_config(record, None).ok().and_then(|old| old.run.format);
        let old: Vec<PathBuf> =
            self.features([Some(self.destination.format), old_format]).collect();
        let Writing { runner, settings, todo } = self.writing;
        let is_there = |own: &&Utterance| {
            (own.has_output() || own.is_packed())
                && own.entry.source.file().is_none_or(Path::exists)
        };
        require!(
            old.is_empty() || todo.iter().any(is_there),
            "none of the recordings is there, so nothing was overwritten"
        );
        let utterances =
            runner.schedule(if old.is_empty() { &[] } else { todo }, settings).flatten();
        let own: HashSet<PathBuf> =
            utterances.map(|(_, own)| self.destination.path_of(&own)).collect();
        if let Some(stray) = old.iter().find(|file| !own.contains(*file)) {
            return Err(Error::conflict(format_args!(
                "{} is not among this run's outputs, and would pass for one; remove it, or choose another folder",
                stray.display()
            )));
        }
        // Were they left, an input that fails now would keep features that the record misdescribes.
        // A link goes, and not its target, which another folder's record may describe.
        own.iter()
            .chain(&files_in(&self.path.join(LEDGERS))?)
            .try_for_each(|path| remove_if_present(path))
    }
}

fn is_held(attempt: Result<(), TryLockError>) -> bool {
    matches!(attempt, Err(TryLockError::WouldBlock))
}

/// Whether no run holds the lock of its ledger.
fn is_idle(ledgers: &Path) -> Result<bool> {
    for path in files_in(ledgers)? {
        let file = if_present(File::options().append(true).read(true).open(&path));
        match file.during(path.display())?.map(|file| file.try_lock()) {
            Some(Err(TryLockError::WouldBlock)) => return Ok(false),
            Some(Err(TryLockError::Error(error))) => {
                return Err(Error::conflict(format_args!(
                    "{} cannot be locked ({error}), so another run may be at work; if none is, remove the folder",
                    path.display()
                )));
            }
            _ => {}
        }
    }
    Ok(true)
}

/// A file of features that is in the folder already.
struct Stored {
    file: File,
    fingerprint: u64,
}

impl Stored {
    fn open(path: &Path) -> io::Result<Option<Self>> {
        // Opening a named pipe would wait for ever.
        if !if_present(path.metadata())?.is_some_and(|kind| kind.is_file()) {
            return Ok(None);
        }
        let stored = |file| Ok(Self { fingerprint: fingerprint::of_file(&file)?, file });
        if_present(File::open(path))?.map(stored).transpose()
    }
}

impl Output for Stored {
    fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    fn bytes(&mut self) -> io::Result<Vec<u8>> {
        self.file.rewind()?;
        all_of(&self.file)
    }
}

/// A file of features that does not have its name yet.
struct Draft {
    file: AtomicFile,
    fingerprint: u64,
}

impl Draft {
    fn new<T: Sample>(path: &Path, extraction: Extraction<T>, format: Format) -> Result<Self> {
        let mut file = AtomicFile::create(path)?;
        extraction.write(&mut file, format)?;
        let fingerprint = file.written().and_then(fingerprint::of_file).during(path.display())?;
        Ok(Self { file, fingerprint })
    }
}

impl Output for Draft {
    fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    fn bytes(&mut self) -> io::Result<Vec<u8>> {
        self.file.rewind()?;
        all_of(self.file.written()?)
    }
}
