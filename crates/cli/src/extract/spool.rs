use std::fs::File;
use std::io::{self, Seek, Write};

use anyhow::Result;
use tempfile::{NamedTempFile, SpooledData, SpooledTempFile, TempPath};

/// One utterance's output, as it waits for its turn. Many wait at once, so none holds a file open.
pub enum Spool {
    Memory(Vec<u8>),
    Disk(TempPath),
}

impl Spool {
    pub fn new(write: impl FnOnce(&mut SpooledTempFile) -> Result<()>) -> Result<Self> {
        let mut spool = tempfile::spooled_tempfile(1 << 20);
        write(&mut spool)?;
        spool.rewind()?;
        Ok(match spool.into_inner() {
            SpooledData::InMemory(bytes) => Self::Memory(bytes.into_inner()),
            SpooledData::OnDisk(mut unnamed) => {
                let mut named = NamedTempFile::new()?;
                io::copy(&mut unnamed, named.as_file_mut())?;
                Self::Disk(named.into_temp_path())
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
