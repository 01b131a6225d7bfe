//! The files that belong to an archive.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use cepstra_io::{AtomicFile, ScriptWriter};

use crate::error::{Error, Result};
use crate::files::folder_of;
use crate::options::Shard;
use crate::record::Record;

pub struct ArchivePaths {
    pub archive: PathBuf,
    pub script: PathBuf,
    pub record: PathBuf,
    pub ledger: PathBuf,
    pub partial: PathBuf,
    pub partial_record: PathBuf,
}

impl ArchivePaths {
    pub fn new(archive: &Path) -> Result<Self> {
        let mut ledger = OsString::from(".");
        ledger.extend([archive.file_name().unwrap_or_default(), ".sources".as_ref()]);
        Ok(Self {
            archive: archive.to_owned(),
            script: ScriptWriter::path_for(archive)?,
            record: archive.with_added_extension("toml"),
            ledger: archive.with_file_name(ledger),
            // Kaldi's recipes link archives to other disks.
            partial: AtomicFile::target(archive).with_added_extension("partial"),
            partial_record: archive.with_added_extension("partial.toml"),
        })
    }

    /// Release 1's Dask job kept one record for all its shards.
    fn common_record(&self) -> PathBuf {
        self.archive.with_file_name("cepstra.toml")
    }

    /// A run may have been killed after it named the archive, and before it named the record.
    pub fn mend(&self) {
        if self.archive.exists() && !self.partial.exists() {
            // It is seldom there.
            let _ = fs::rename(&self.partial_record, &self.record);
        }
    }

    /// The file that an earlier run with this configuration left, if any.
    pub fn earlier(&self, record: &Record) -> Result<Option<&Path>> {
        let has_content = |path: &&PathBuf| path.metadata().is_ok_and(|file| file.len() > 0);
        let Some(file) = [&self.partial, &self.archive].into_iter().find(has_content) else {
            return Ok(None);
        };
        let common = self.common_record();
        let saved = match *file == self.partial {
            true => &self.partial_record,
            false if !self.record.exists() && common.exists() => &common,
            false => &self.record,
        };
        match record.difference(saved) {
            Some(difference) => Err(Error::conflict(format_args!(
                "the archive has another configuration, so the run cannot be resumed: {difference}"
            ))),
            None => Ok(Some(file)),
        }
    }

    /// How the configuration of the other shards of this archive differs, if it does. Each was
    /// checked against the earlier ones, so a few stand for all.
    pub fn other_shards_differ(&self, shard: Shard, record: &Record) -> Option<String> {
        const MOST_SHARDS: usize = 10_000;
        let whole = self.archive.with_extension("").with_extension("");
        // The shard may end at any moment, and move its record from the first place to the second.
        let look_at = |index| {
            let name = Shard { index, ..shard }.name();
            let archive = whole.with_added_extension(format!("{name}.ark"));
            let own = ["partial.toml", "toml"].map(|end| archive.with_added_extension(end));
            let mut records = own.into_iter().chain(archive.exists().then(|| self.common_record()));
            records.find_map(|path| Some(record.difference(&path)).filter(|_| path.exists()))
        };
        let others = (1..=shard.count.min(MOST_SHARDS)).filter(|&index| index != shard.index);
        others.filter_map(look_at).take(4).flatten().next()
    }

    /// A shard of this archive from a run that had another number of them.
    pub fn shard_of_another_count(&self, shard: Shard) -> Option<PathBuf> {
        let name = self.archive.file_name()?.to_str()?;
        let start = name.strip_suffix(&format!("{}.ark", shard.name()))?;
        let count_of = |path: &PathBuf| -> Option<usize> {
            let numbers = path.file_name()?.to_str()?.strip_prefix(start)?.strip_suffix(".ark")?;
            let (index, count) = numbers.split_once("-of-")?;
            index.parse::<usize>().and(count.parse()).ok()
        };
        let mut files =
            fs::read_dir(folder_of(&self.archive)).ok()?.flatten().map(|entry| entry.path());
        files.find(|path| count_of(path).is_some_and(|count| count != shard.count))
    }

    pub fn data_files(self) -> [PathBuf; 3] {
        [self.archive, self.script, self.partial]
    }
}
