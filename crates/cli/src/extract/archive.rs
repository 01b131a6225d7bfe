//! A Kaldi archive that grows under another name, and so can be resumed.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use cepstra_io::{AtomicFile, ScriptWriter};

use super::destination::remove_if_present;
use super::record::Record;
use super::resume::Kept;
use super::spool::Spool;
use crate::Stop;

pub struct ArchivePaths {
    archive: PathBuf,
    script: PathBuf,
    record: PathBuf,
    partial: PathBuf,
    partial_record: PathBuf,
}

impl ArchivePaths {
    pub fn new(archive: &Path) -> Result<Self> {
        Ok(Self {
            archive: archive.to_owned(),
            script: ScriptWriter::path_for(archive)?,
            record: archive.with_added_extension("toml"),
            // Kaldi's recipes link archives to other disks.
            partial: AtomicFile::target(archive).with_added_extension("partial"),
            partial_record: archive.with_added_extension("partial.toml"),
        })
    }

    /// The file that an earlier run with this configuration left, if any.
    pub fn earlier(&self, record: &Record) -> Result<Option<&Path>, Stop> {
        let has_content = |path: &&PathBuf| path.metadata().is_ok_and(|file| file.len() > 0);
        let Some(file) = [&self.partial, &self.archive].into_iter().find(has_content) else {
            return Ok(None);
        };
        // The archive is renamed just before its record is.
        let is_unfinished =
            *file == self.partial || !self.partial.exists() && self.partial_record.exists();
        match record.difference(if is_unfinished { &self.partial_record } else { &self.record }) {
            Some(difference) => Err(Stop::WrongCall(anyhow!(
                "the archive has another configuration, so the run cannot be resumed: {difference}"
            ))),
            None => Ok(Some(file)),
        }
    }

    pub fn data_files(self) -> [PathBuf; 3] {
        [self.archive, self.script, self.partial]
    }
}

pub struct Archive {
    paths: ArchivePaths,
    file: BufWriter<File>,
    /// Each entry's key, and where it ends.
    entries: Vec<(String, u64)>,
}

impl Archive {
    /// Starts with the entries that are `kept`. A finished archive stays in place until its successor is whole.
    pub fn open(path: &Path, record: &Record, kept: Kept) -> Result<Self, Stop> {
        let paths = ArchivePaths::new(path)?;
        record.check_spares_source(&paths.record)?;
        let mut file = lock(&paths.partial).with_context(|| paths.partial.display().to_string())?;
        let len = kept.entries.last().map_or(0, |&(_, end)| end);
        let is_in_place = kept.file.as_ref() == Some(&paths.partial);
        file.set_len(if is_in_place { len } else { 0 })?;
        file.seek(SeekFrom::End(0))?;
        record.save(&paths.partial_record)?;
        if let Some(earlier) = kept.file.filter(|_| !is_in_place) {
            io::copy(&mut File::open(earlier)?.take(len), &mut file)
                .with_context(|| paths.partial.display().to_string())?;
        }
        Ok(Self { paths, file: BufWriter::with_capacity(1 << 18, file), entries: kept.entries })
    }

    pub fn append(&mut self, key: &str, entry: Spool) -> Result<()> {
        let len = entry.copy_to(&mut self.file).with_context(|| self.stopped())?;
        self.entries.push((key.to_owned(), self.entries.last().map_or(0, |&(_, end)| end) + len));
        Ok(())
    }

    /// Gives the archive its name and its script.
    pub fn finish(mut self, any_failed: bool) -> Result<()> {
        if self.entries.is_empty() && any_failed {
            // An older archive is worth more than an empty one.
            return [&self.paths.partial_record, &self.paths.partial]
                .into_iter()
                .try_for_each(|path| remove_if_present(path));
        }
        self.file.flush().with_context(|| self.stopped())?;
        let starts = [0].into_iter().chain(self.entries.iter().map(|&(_, end)| end));
        let mut script = ScriptWriter::create(&self.paths.archive)?;
        let rename =
            || Ok(fs::rename(&self.paths.partial, AtomicFile::target(&self.paths.archive))?);
        (self.entries.iter().zip(starts))
            .try_for_each(|((key, _), start)| script.add(key, start))
            .and_then(|()| script.commit(rename))
            .with_context(|| self.stopped())?;
        Ok(fs::rename(&self.paths.partial_record, &self.paths.record)?)
    }

    fn stopped(&self) -> String {
        format!("cannot write {}; --resume will finish it", self.paths.archive.display())
    }
}

fn lock(path: &Path) -> Result<File> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    let file = OpenOptions::new().read(true).write(true).create(true).truncate(false).open(path)?;
    // Some cluster file systems have no locks; that is no reason to stop.
    if let Err(TryLockError::WouldBlock) = file.try_lock() {
        bail!("another run is writing this archive");
    }
    Ok(file)
}
