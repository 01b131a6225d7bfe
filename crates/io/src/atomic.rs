use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::Result;
use crate::error::in_file;

/// A file that appears whole or not at all.
///
/// It is written as `.NAME.partial` and renamed by [`commit`](Self::commit). Dropping it removes
/// that; what a killed program leaves is replaced by the next attempt.
#[derive(Debug)]
pub struct AtomicFile {
    file: BufWriter<File>,
    partial: PathBuf,
    path: PathBuf,
    committed: bool,
}

impl AtomicFile {
    /// Starts the file, and any folders that lead to it.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        in_file(path, || {
            let mut name = std::ffi::OsString::from(".");
            name.extend([path.file_name().unwrap_or_default(), ".partial".as_ref()]);
            let partial = path.with_file_name(name);
            // A new file each time, so that a link left under this name is never written through.
            let file = File::create_new(&partial).or_else(|error| {
                match (error.kind(), path.parent()) {
                    (io::ErrorKind::AlreadyExists, _) => fs::remove_file(&partial)?,
                    (io::ErrorKind::NotFound, Some(folder)) => fs::create_dir_all(folder)?,
                    _ => return Err(error),
                }
                File::create_new(&partial)
            })?;
            Ok(Self {
                file: BufWriter::with_capacity(1 << 16, file),
                partial,
                path: path.to_owned(),
                committed: false,
            })
        })
    }

    /// Gives the file its name.
    pub fn commit(mut self) -> Result<()> {
        in_file(&self.path, || {
            Ok(self.file.flush().and_then(|()| fs::rename(&self.partial, &self.path))?)
        })?;
        self.committed = true;
        Ok(())
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for AtomicFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        if !self.committed {
            // The error that led here is the one to report.
            let _ = fs::remove_file(&self.partial);
        }
    }
}
