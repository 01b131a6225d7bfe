//! A Kaldi archive that grows under another name, and so can be resumed.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use cepstra_features::Sample;
use cepstra_io::{AtomicFile, Format, ScriptWriter, naming};

use crate::archive_paths::ArchivePaths;
use crate::claim::Claim;
use crate::earlier_archive::EarlierArchive;
use crate::error::{During, Error, Result};
use crate::files::folder_of;
use crate::ledger::Ledger;
use crate::options::Options;
use crate::record::Record;
use crate::resume::{Judge, Output, Verdict, all_of};
use crate::spool::Spool;
use crate::tables::Tables;
use crate::utterance::{Utterance, any_tar};
use crate::worker::{Extraction, Remarks, Worker};
use crate::writing::{Piece, Writing};

pub fn write<T: Sample>(
    writing: &Writing,
    tables: &mut Tables,
    path: &Path,
    format: Format,
    record: &Record,
    options: &Options,
) -> Result<()> {
    let reporter = writing.runner.reporter;
    let paths = ArchivePaths::new(path)?;
    let claim = Claim::new(&paths, record, options, reporter)?;
    let earlier = claim.earlier.map(|path| EarlierArchive::read(path, format)).transpose()?;
    // The keys in a tar file are known only once it has been read.
    let has_tars = any_tar(writing.todo);
    let members = Mutex::new(HashSet::new());
    let check_keys = || {
        let Some(earlier) = &earlier else { return Ok(()) };
        let members = members.lock().unwrap_or_else(PoisonError::into_inner);
        let listed: HashSet<&str> =
            writing.todo.iter().map(|utterance| &utterance.key[..]).collect();
        match earlier.stranger(|key| listed.contains(key) || members.contains(key)) {
            Some(key) => Err(Error::conflict(format_args!(
                "the archive has `{key}` where the inputs do not, so the run cannot be resumed"
            ))),
            None => Ok(()),
        }
    };
    if !has_tars {
        check_keys()?;
    }

    // The entries themselves are written in blocks.
    let ledger =
        Ledger::open(&paths.ledger, 1 << 12, std::slice::from_ref(&paths.ledger), writing.todo)?;
    let judge = Judge {
        ledger: &ledger,
        resumes: options.resume,
        replaces_all: !options.resume && path.exists(),
    };
    let work = |worker: &mut Worker<T>, utterance: &Utterance, remarks: &mut Remarks| {
        ScriptWriter::check_key(&utterance.key)?;
        let old = earlier.as_ref().and_then(|earlier| earlier.get(&utterance.key));
        if has_tars && old.is_some() {
            members.lock().unwrap_or_else(PoisonError::into_inner).insert(utterance.key.clone());
        }
        let range = old.as_ref().map(|old| old.range.clone());
        let make = |extraction: Extraction<T>| {
            Spool::new(&writing.runner.store, |spool| extraction.write(spool, format))
        };
        match judge.decide(worker, utterance, remarks, old, make)? {
            Verdict::Keep => Ok(Piece::Kept(range.unwrap_or_default())),
            Verdict::Write(spool) => Ok(Piece::New(spool)),
            Verdict::Drop(error) => Err(error),
        }
    };
    let stopped = format!("cannot write {}; --resume will finish it", path.display());
    let mut archive = Archive::new(&claim, earlier.as_ref());
    writing.run(tables, &work, &mut |key, piece| archive.append(key, piece).during(&stopped))?;
    if has_tars {
        check_keys()?;
    }
    // An older archive is worth more than an empty one.
    if reporter.all_failed() {
        return ledger.close(|_| true);
    }
    let keys = archive.finish(record).during(&stopped)?;
    ledger.close(|name| keys.contains(&naming::key(name.as_ref())))
}

impl Output for Spool {
    fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    fn bytes(&mut self) -> io::Result<Vec<u8>> {
        all_of(self.reader())
    }
}

/// While the new archive is a start of the earlier one, nothing is written.
struct Archive<'a> {
    claim: &'a Claim<'a>,
    earlier: Option<&'a EarlierArchive>,
    file: Option<BufWriter<&'a File>>,
    /// Each entry's key, and where it starts.
    entries: Vec<(String, u64)>,
    len: u64,
}

impl<'a> Archive<'a> {
    fn new(claim: &'a Claim, earlier: Option<&'a EarlierArchive>) -> Self {
        Self { claim, earlier, file: None, entries: Vec::new(), len: 0 }
    }

    fn append(&mut self, key: &str, piece: Piece) -> io::Result<()> {
        let len = match (piece, self.earlier) {
            (Piece::New(spool), _) => spool.copy_to(self.file()?)?,
            (Piece::Kept(range), Some(earlier)) => {
                if self.file.is_some() || range.start != self.len {
                    earlier.copy(range.clone(), self.file()?)?;
                }
                range.end - range.start
            }
            _ => 0,
        };
        self.entries.push((key.to_owned(), self.len));
        self.len += len;
        Ok(())
    }

    /// The partial file, with the entries so far.
    fn file(&mut self) -> io::Result<&mut BufWriter<&'a File>> {
        let file = match self.file.take() {
            Some(file) => file,
            None => {
                let mut file = &self.claim.file;
                match self.earlier {
                    Some(earlier) if !self.claim.resumes_in_place() => {
                        earlier.copy(0..self.len, &mut file)?
                    }
                    Some(earlier) if self.len < earlier.len => {
                        earlier.set_aside(self.len, &folder_of(&self.claim.paths.archive))?
                    }
                    _ => {}
                }
                // A needless cut is slow; see `Claim::new`.
                if file.metadata()?.len() != self.len {
                    file.set_len(self.len)?;
                }
                file.seek(SeekFrom::End(0))?;
                BufWriter::with_capacity(1 << 18, file)
            }
        };
        Ok(self.file.insert(file))
    }

    /// Gives the archive its name, its script and its record. Returns its keys.
    fn finish(mut self, record: &Record) -> Result<HashSet<String>> {
        let paths = self.claim.paths;
        let is_unchanged = self.file.is_none()
            && self.claim.earlier == Some(&paths.archive)
            && paths.archive.metadata()?.len() == self.len;
        if !is_unchanged {
            self.file()?.flush()?;
        }
        let mut script = ScriptWriter::create(&paths.archive)?;
        self.entries.iter().try_for_each(|(key, start)| script.add(key, *start))?;
        script.commit(|| match is_unchanged {
            true => Ok(()),
            false => Ok(fs::rename(&paths.partial, AtomicFile::target(&paths.archive))?),
        })?;
        if !is_unchanged || !paths.record.exists() {
            // A run that has just begun may have moved it already.
            fs::rename(&paths.partial_record, &paths.record)
                .or_else(|_| record.save(&paths.record))?;
        }
        Ok(self.entries.into_iter().map(|(key, _)| key).collect())
    }
}
