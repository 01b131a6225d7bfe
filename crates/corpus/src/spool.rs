use std::fs::File;
use std::io::{self, Seek, SeekFrom, Write};

use cepstra_io::in_temporary_folder;
use tempfile::{NamedTempFile, SpooledData, SpooledTempFile, TempPath};

use crate::error::Result;

/// One utterance's output, as it waits for its turn. Many wait at once, so none holds a file open.
pub enum Spool {
    Memory(Vec<u8>),
    Disk(TempPath),
}

impl Spool {
    pub fn new(write: impl FnOnce(&mut Filling) -> Result<()>) -> Result<Self> {
        let mut filling = Filling(tempfile::spooled_tempfile(1 << 20));
        write(&mut filling)?;
        filling.rewind()?;
        Ok(match filling.0.into_inner() {
            SpooledData::InMemory(bytes) => Self::Memory(bytes.into_inner()),
            SpooledData::OnDisk(unnamed) => {
                Self::Disk(named(unnamed).map_err(in_temporary_folder)?)
            }
        })
    }

    /// Gives the number of bytes.
    pub fn copy_to(self, output: &mut impl Write) -> io::Result<u64> {
        match self {
            Self::Memory(bytes) => output.write_all(&bytes).map(|()| bytes.len() as u64),
            Self::Disk(path) => io::copy(&mut File::open(&path)?, output),
        }
    }
}

fn named(mut unnamed: File) -> io::Result<TempPath> {
    let mut named = NamedTempFile::new()?;
    io::copy(&mut unnamed, named.as_file_mut())?;
    Ok(named.into_temp_path())
}

/// A spool that is being written. Its errors name the temporary folder.
pub struct Filling(SpooledTempFile);

impl Write for Filling {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(in_temporary_folder)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush().map_err(in_temporary_folder)
    }
}

impl Seek for Filling {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to).map_err(in_temporary_folder)
    }
}
