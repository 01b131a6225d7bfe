//! A Kaldi archive that grows under another name, and so can be resumed.

use std::collections::HashSet;
use std::io;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use cepstra_features::Sample;
use cepstra_io::{Format, ScriptWriter, naming};

use super::archive_paths::ArchivePaths;
use super::claim::Claim;
use super::partial::Partial;
use super::tables::Tables;
use super::writing::{Piece, Writing};
use crate::error::{During, Error, Result};
use crate::inputs::utterance::{Utterance, any_packed};
use crate::options::Options;
use crate::resuming::earlier::Earlier;
use crate::resuming::ledger::{self, Ledger};
use crate::resuming::recipe::Stamp;
use crate::resuming::record::Record;
use crate::resuming::resume::{Judge, Output, Verdict, all_of};
use crate::resuming::stale;
use crate::work::extraction::Extraction;
use crate::work::remarks::Remarks;
use crate::work::spool::Spool;
use crate::work::worker::Worker;

pub fn write<T: Sample>(
    writing: &Writing,
    tables: &mut Tables,
    path: &Path,
    format: Format,
    record: &Record,
    options: &Options,
) -> Result<()> {
    let paths = ArchivePaths::new(path)?;
    let claim = Claim::new(&paths, record, options, writing.runner.reporter)?;
    let archive = Archive {
        writing,
        options,
        claim: &claim,
        earlier: OnceLock::new(),
        members: any_packed(writing.todo).then(Mutex::default),
    };
    archive.write::<T>(tables, format, record)
}

struct Archive<'a> {
    writing: &'a Writing<'a>,
    options: &'a Options,
    claim: &'a Claim<'a>,
    /// A run that does not resume reads it only if something would be lost.
    earlier: OnceLock<Result<Earlier>>,
    /// The keys that tar files have given so far, if there are any among the inputs.
    members: Option<Mutex<HashSet<String>>>,
}

impl Archive<'_> {
    fn write<T: Sample>(&self, tables: &mut Tables, format: Format, record: &Record) -> Result<()> {
        let Self { writing, options, claim, .. } = *self;
        let paths = claim.paths;
        let resumed = options.resume.then(|| self.earlier()).transpose()?;
        if self.members.is_none() {
            self.check_keys()?;
        }

        // The entries themselves are written in blocks.
        let ledger = Ledger::open(
            &paths.ledger,
            1 << 12,
            std::slice::from_ref(&paths.ledger),
            writing.todo,
        )?;
        let mut judge = Judge::new(&ledger, writing.settings, options.resume);
        judge.replaces_all = !options.resume && paths.archive.exists();
        let salvager = Judge::new(&ledger, writing.settings, true);
        let work = |worker: &mut Worker<T>, utterance: &Utterance, remarks: &mut Remarks| {
            let key = &utterance.key;
            ScriptWriter::check_key(key)?;
            if let Some(members) = &self.members {
                members.lock().unwrap_or_else(PoisonError::into_inner).insert(key.clone());
            }
            let make = |extraction: Extraction<T>| {
                Spool::new(&writing.runner.store, |spool| extraction.write(spool, format))
            };
            let olds = resumed.map(|earlier| earlier.entries(key)).transpose()?.unwrap_or_default();
            let verdict = match judge.decide(worker, utterance, remarks, olds, make) {
                // As in a folder, an input whose audio is gone fails, and its features stay.
                Err(error)
                    if self.may_salvage(&error)
                        && worker.recipe(utterance).audio == Stamp::Absent =>
                {
                    let olds = self.earlier()?.entries(key)?;
                    if olds.is_empty() {
                        return Err(error);
                    }
                    let verdict = salvager.decide(worker, utterance, remarks, olds, make)?;
                    if matches!(verdict, Verdict::Keep(_)) {
                        writing.runner.reporter.fail(utterance, &error);
                    }
                    verdict
                }
                verdict => verdict?,
            };
            match verdict {
                Verdict::Keep(entry) => Ok(Piece::Kept(Some((entry.shelf, entry.range)))),
                Verdict::Write(spool) => Ok(Piece::New(spool)),
                Verdict::Drop(error) => Err(error),
            }
        };
        let stopped =
            format!("cannot write {}; `Options::resume` will finish it", paths.archive.display());
        let mut partial = Partial::new(claim, resumed, &ledger);
        writing
            .run(tables, &work, &mut |key, piece| partial.append(key, piece).during(&stopped))?;
        if self.members.is_some() {
            self.check_keys()?;
        }
        // An older archive is worth more than an empty one.
        if writing.runner.reporter.all_failed() {
            drop(partial);
            return ledger.close(|_| true);
        }
        let keys = partial.close().during(&stopped)?;
        self.rescue(&keys)?;
        partial.finish(record).during(&stopped)?;
        ledger.close(|name| keys.contains(&naming::key(name.as_ref())))
    }

    fn earlier(&self) -> Result<&Earlier> {
        self.earlier.get_or_init(|| Earlier::read(self.claim)).as_ref().map_err(|error| {
            io::Error::new(error.io_kind().unwrap_or(io::ErrorKind::Other), error.to_string())
                .into()
        })
    }

    /// Whether this run was told to throw away all that is there.
    fn discards_all(&self) -> bool {
        self.options.overwrite && !self.options.resume
    }

    fn may_salvage(&self, error: &Error) -> bool {
        !self.options.resume && !self.discards_all() && !matches!(error, Error::Interrupted)
    }

    fn with_inputs<R>(&self, work: impl FnOnce(&dyn Fn(&str) -> bool) -> R) -> R {
        let members =
            self.members.as_ref().map(|own| own.lock().unwrap_or_else(PoisonError::into_inner));
        let listed: HashSet<&str> = self.writing.todo.iter().map(|own| &own.key[..]).collect();
        work(&|key| listed.contains(key) || members.as_ref().is_some_and(|own| own.contains(key)))
    }

    /// Refuses to resume a run on other inputs.
    fn check_keys(&self) -> Result<()> {
        if !self.options.resume || self.options.overwrite {
            return Ok(());
        }
        let earlier = self.earlier()?;
        let resumed = if self.claim.is_anew { usize::from(self.claim.goes_on) } else { usize::MAX };
        let keys = earlier.usable_shelves().take(resumed).flat_map(|shelf| shelf.keys());
        match self.with_inputs(|is_input| keys.filter(|key| !is_input(key)).min()) {
            Some(key) => Err(Error::conflict(format_args!(
                "the archive has `{key}` where the inputs do not, so the run cannot be resumed; \
                 list it again, or add `Options::overwrite = true` to leave it out"
            ))),
            None => Ok(()),
        }
    }

    /// Saves the earlier entries that are not among the new `keys`, if their input failed or their
    /// audio is gone.
    fn rescue(&self, keys: &HashSet<String>) -> Result<()> {
        let paths = self.claim.paths;
        let reporter = self.writing.runner.reporter;
        let has_earlier = self.claim.goes_on || paths.archive.exists() || paths.aside.exists();
        if self.discards_all() || !has_earlier {
            return Ok(());
        }
        let gone = ledger::keys_of_lost_audio(&paths.ledger, |key| !keys.contains(key))?;
        if gone.is_empty() && !reporter.has_failures() {
            return Ok(());
        }
        let earlier = self.earlier()?;
        if earlier.finished.as_ref().is_some_and(|shelf| !shelf.is_whole) && !self.options.overwrite
        {
            return Err(Error::conflict(format_args!(
                "{} is damaged, and not all of it can be made again, so it was left as it is; \
                 `Options::resume` with `Options::overwrite` replaces it",
                paths.archive.display()
            )));
        }
        let shelves = Vec::from_iter(earlier.shelves());
        self.with_inputs(|is_input| {
            let is_lost = |key: &str| !keys.contains(key) && (is_input(key) || gone.contains(key));
            stale::rescue(&shelves, is_lost, paths, reporter)
        })
    }
}

impl Output for Spool {
    fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    fn bytes(&mut self) -> io::Result<Vec<u8>> {
        all_of(self.reader())
    }
}
