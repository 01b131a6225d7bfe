//! The files that belong to an archive.

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};

use cepstra_io::{AtomicFile, OutputKind, ScriptWriter};

use crate::error::Result;
use crate::files::folder_of;
use crate::options::Shard;

pub struct ArchivePaths {
    pub archive: PathBuf,
    pub script: PathBuf,
    pub record: PathBuf,
    pub ledger: PathBuf,
    pub partial: PathBuf,
    pub partial_record: PathBuf,
    /// Entries that were cut from the partial file, until the run is finished.
    pub aside: PathBuf,
    /// An empty file, which says that the unfinished run replaces the archive and does not resume it.
    pub anew: PathBuf,
    pub stale: PathBuf,
}

impl ArchivePaths {
    pub fn new(archive: &Path) -> Result<Self> {
        let mut ledger = OsString::from(".");
        ledger.extend([archive.file_name().unwrap_or_default(), ".sources".as_ref()]);
        Ok(Self {
            archive: archive.to_owned(),
            script: ScriptWriter::path_beside(archive)?,
            record: archive.with_added_extension("toml"),
            ledger: archive.with_file_name(ledger),
            // Kaldi's recipes link archives to other disks.
            partial: AtomicFile::target(archive).with_added_extension("partial"),
            partial_record: archive.with_added_extension("partial.toml"),
            aside: AtomicFile::target(archive).with_added_extension("partial.aside"),
            anew: archive.with_added_extension("partial.anew"),
            stale: archive.with_added_extension("stale"),
        })
    }

    /// The record of the finished archive. Release 1's Dask job kept one for all its shards.
    pub fn finished_record(&self) -> PathBuf {
        let common = self.archive.with_file_name("cepstra.toml");
        let is_common = !self.record.exists() && self.archive.exists() && common.exists();
        if is_common { common } else { self.record.clone() }
    }

    /// A run may have been killed after it named the archive, and before it named the record.
    pub fn mend(&self) {
        if self.archive.exists() && !self.partial.exists() {
            // They are seldom there.
            let _ = fs::remove_file(&self.anew);
            let _ = fs::rename(&self.partial_record, &self.record);
        }
    }

    /// A few other shards of this archive that have a record. Each was checked against the earlier
    /// ones, so these stand for all.
    pub fn other_shards(&self, shard: Shard) -> impl Iterator<Item = Self> {
        const MOST_SHARDS: usize = 10_000;
        let whole = self.archive.with_extension("").with_extension("");
        let paths_of = move |index| {
            let name = Shard { index, ..shard }.name();
            Self::new(&whole.with_added_extension(format!("{name}.ark"))).ok()
        };
        let others = (1..=shard.count.min(MOST_SHARDS)).filter(move |&index| index != shard.index);
        others.filter_map(paths_of).filter(|own| own.records().next().is_some()).take(4)
    }

    /// The records that exist, newest first. A run may end at any moment, and move its record from
    /// the first place to the second.
    pub fn records(&self) -> impl Iterator<Item = PathBuf> {
        let finished = std::iter::once_with(|| self.finished_record());
        std::iter::once(self.partial_record.clone()).chain(finished).filter(|path| path.exists())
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

    /// The files that a run replaces without reading them first, each with its kind if it has one.
    pub fn outputs(self) -> [(PathBuf, Option<OutputKind>); 4] {
        [
            (self.archive, Some(OutputKind::Features)),
            (self.script, Some(OutputKind::Script)),
            (self.stale, Some(OutputKind::Features)),
            (self.partial, None),
        ]
    }
}
