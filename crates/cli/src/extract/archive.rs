//! A Kaldi archive that grows under another name, and so can be resumed.

use std::collections::HashMap;
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use cepstra_io::{ArkReader, AtomicFile, Format};

use super::destination::remove_if_present;
use super::inputs::Utterance;
use super::names::absolute;
use super::record::Record;
use crate::Stop;

pub struct ArchivePaths {
    archive: PathBuf,
    script: PathBuf,
    record: PathBuf,
    partial: PathBuf,
    partial_record: PathBuf,
}

impl ArchivePaths {
    pub fn new(archive: &Path) -> Self {
        let added = |extension| archive.with_added_extension(extension);
        let script = if archive.extension().is_some_and(|extension| extension == "ark") {
            archive.with_extension("scp")
        } else {
            added("scp")
        };
        Self {
            archive: archive.to_owned(),
            script,
            record: added("toml"),
            partial: added("partial"),
            partial_record: added("partial.toml"),
        }
    }

    pub fn data_files(self) -> [PathBuf; 3] {
        [self.archive, self.script, self.partial]
    }
}

pub struct Archive {
    paths: ArchivePaths,
    file: BufWriter<File>,
    /// Where each key's entry starts.
    starts: HashMap<String, u64>,
    len: u64,
}

impl Archive {
    pub fn open(path: &Path, record: &Record, format: Format, resume: bool) -> Result<Self, Stop> {
        let paths = ArchivePaths::new(path);
        record.check_spares_source(&paths.record)?;
        let has_content = |path: &Path| path.metadata().is_ok_and(|file| file.len() > 0);
        let earlier = if paths.partial.exists() { &paths.partial } else { &paths.archive };
        let resumes = resume && has_content(earlier);
        if resumes {
            let saved =
                if paths.partial_record.exists() { &paths.partial_record } else { &paths.record };
            if let Some(difference) = record.difference(saved) {
                return Err(Stop::WrongCall(anyhow!(
                    "the archive has another configuration, so the run cannot be resumed: {difference}"
                )));
            }
            fs::rename(earlier, &paths.partial)?;
        }

        let mut file = lock(&paths.partial).with_context(|| paths.partial.display().to_string())?;
        let (starts, len) =
            if resumes { whole_entries(&file, format)? } else { Default::default() };
        file.set_len(len)?;
        file.seek(SeekFrom::End(0))?;
        record.save(&paths.partial_record)?;
        Ok(Self { paths, file: BufWriter::with_capacity(1 << 18, file), starts, len })
    }

    pub fn has(&self, key: &str) -> bool {
        self.starts.contains_key(key)
    }

    pub fn append(&mut self, key: &str, entry: &mut impl Read) -> Result<()> {
        self.starts.insert(key.to_owned(), self.len);
        self.len += io::copy(entry, &mut self.file).with_context(|| self.stopped())?;
        Ok(())
    }

    /// Gives the archive its name, with a script in the order of `utterances`.
    pub fn finish(mut self, utterances: &[Utterance], any_failed: bool) -> Result<()> {
        if self.starts.is_empty() && any_failed {
            // An older archive is worth more than an empty one.
            return [&self.paths.partial_record, &self.paths.partial]
                .into_iter()
                .try_for_each(|path| remove_if_present(path));
        }
        self.file.flush().with_context(|| self.stopped())?;
        let order: HashMap<&str, usize> =
            utterances.iter().map(|utterance| utterance.key.as_str()).zip(0..).collect();
        let mut entries: Vec<_> = self.starts.iter().collect();
        entries.sort_by_key(|&(key, start)| (order.get(key.as_str()), start));

        let (mut script, archive) =
            (AtomicFile::create(&self.paths.script)?, absolute(&self.paths.archive)?);
        let written = entries.iter().try_for_each(|(key, start)| {
            writeln!(script, "{key} {}:{}", archive.display(), **start + key.len() as u64 + 1)
        });
        written.and_then(|()| script.flush()).with_context(|| self.stopped())?;
        // At no moment does an old script point into the new archive.
        remove_if_present(&self.paths.script)?;
        fs::rename(&self.paths.partial, &self.paths.archive)?;
        script.commit()?;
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

fn follows_newline(reader: &mut BufReader<&File>) -> io::Result<bool> {
    let mut last = [0];
    reader.seek_relative(-1)?;
    reader.read_exact(&mut last).map(|()| last == *b"\n")
}

/// Each whole entry's start, and the end of the last.
fn whole_entries(file: &File, format: Format) -> Result<(HashMap<String, u64>, u64)> {
    let mut reader = ArkReader::new(BufReader::new(file));
    let (mut starts, mut end) = (HashMap::new(), 0);
    while let Some(Ok((key, _))) = reader.next() {
        if format == Format::ArkText && !follows_newline(reader.get_mut())? {
            break;
        }
        starts.insert(key, end);
        end = reader.get_mut().stream_position()?;
    }
    Ok((starts, end))
}
