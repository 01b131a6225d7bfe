//! The files that belong to an archive.

use std::path::{Path, PathBuf};

use cepstra_io::{AtomicFile, ScriptWriter};

use crate::error::{Error, Result};
use crate::record::Record;

pub struct ArchivePaths {
    pub archive: PathBuf,
    pub script: PathBuf,
    pub record: PathBuf,
    pub partial: PathBuf,
    pub partial_record: PathBuf,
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
    pub fn earlier(&self, record: &Record) -> Result<Option<&Path>> {
        let has_content = |path: &&PathBuf| path.metadata().is_ok_and(|file| file.len() > 0);
        let Some(file) = [&self.partial, &self.archive].into_iter().find(has_content) else {
            return Ok(None);
        };
        // The archive is renamed just before its record is.
        let is_unfinished =
            *file == self.partial || !self.partial.exists() && self.partial_record.exists();
        match record.difference(if is_unfinished { &self.partial_record } else { &self.record }) {
            Some(difference) => Err(Error::conflict(format_args!(
                "the archive has another configuration, so the run cannot be resumed: {difference}"
            ))),
            None => Ok(Some(file)),
        }
    }

    pub fn data_files(self) -> [PathBuf; 3] {
        [self.archive, self.script, self.partial]
    }
}
