//! A Kaldi archive that grows under another name, and so can be resumed.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::Path;

use cepstra_io::{AtomicFile, ScriptWriter};

use crate::archive_paths::ArchivePaths;
use crate::error::{During, Result};
use crate::files::remove_if_present;
use crate::record::Record;
use crate::resume::Kept;
use crate::spool::Spool;

pub struct Archive {
    paths: ArchivePaths,
    file: BufWriter<File>,
    /// Each entry's key, and where it ends.
    entries: Vec<(String, u64)>,
}

impl Archive {
    /// Starts with the entries that are `kept`. A finished archive stays in place until its successor is whole.
    pub fn open(path: &Path, record: &Record, kept: Kept) -> Result<Self> {
        let paths = ArchivePaths::new(path)?;
        record.check_spares_source(&paths.record)?;
        let mut file = lock(&paths.partial).during(paths.partial.display())?;
        let len = kept.entries.last().map_or(0, |&(_, end)| end);
        let is_in_place = kept.file.as_ref() == Some(&paths.partial);
        file.set_len(if is_in_place { len } else { 0 })?;
        file.seek(SeekFrom::End(0))?;
        record.save(&paths.partial_record)?;
        if let Some(earlier) = kept.file.filter(|_| !is_in_place) {
            io::copy(&mut File::open(earlier)?.take(len), &mut file)
                .during(paths.partial.display())?;
        }
        Ok(Self { paths, file: BufWriter::with_capacity(1 << 18, file), entries: kept.entries })
    }

    pub fn append(&mut self, key: &str, entry: Spool) -> Result<()> {
        let len = entry.copy_to(&mut self.file).during(self.stopped())?;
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
        self.file.flush().during(self.stopped())?;
        let starts = [0].into_iter().chain(self.entries.iter().map(|&(_, end)| end));
        let mut script = ScriptWriter::create(&self.paths.archive)?;
        let rename =
            || Ok(fs::rename(&self.paths.partial, AtomicFile::target(&self.paths.archive))?);
        (self.entries.iter().zip(starts))
            .try_for_each(|((key, _), start)| script.add(key, start))
            .and_then(|()| script.commit(rename))
            .during(self.stopped())?;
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
        return Err(io::Error::other("another run is writing this archive").into());
    }
    Ok(file)
}
