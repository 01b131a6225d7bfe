//! Bytes that wait for their turn. They are in memory or in files with no name, so that a run that
//! is killed leaves nothing behind.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError, Weak};

use cepstra_io::in_temporary_folder;
use tempfile::{SpooledData, SpooledTempFile};

use crate::error::Result;
use crate::resuming::fingerprint;

pub struct Spool {
    pub fingerprint: u64,
    content: Content,
}

enum Content {
    Memory(Vec<u8>),
    Stored(Arc<Mutex<File>>, Range<u64>),
}

/// The temporary file that spools share, since many wait at once and open files are scarce.
#[derive(Default)]
pub struct Store(Mutex<Weak<Mutex<File>>>);

impl Store {
    /// A file's room is given back only when all its spools are gone, so none grows far past this.
    const FULL: u64 = 1 << 28;

    fn keep(&self, mut bytes: impl Read) -> io::Result<Content> {
        let mut current = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let shared = match current.upgrade() {
            Some(shared) => shared,
            None => Arc::new(Mutex::new(tempfile::tempfile()?)),
        };
        let mut file = shared.lock().unwrap_or_else(PoisonError::into_inner);
        let start = file.seek(SeekFrom::End(0))?;
        let end = start + io::copy(&mut bytes, &mut *file)?;
        drop(file);
        *current = if end < Self::FULL { Arc::downgrade(&shared) } else { Weak::new() };
        Ok(Content::Stored(shared, start..end))
    }
}

impl Spool {
    pub fn new(store: &Store, write: impl FnOnce(&mut Filling) -> Result<()>) -> Result<Self> {
        let mut filling = Filling(tempfile::spooled_tempfile(1 << 20));
        write(&mut filling)?;
        let len = filling.seek(SeekFrom::End(0))?;
        let fingerprint = fingerprint::of_range(&mut filling.0, 0..len)?;
        filling.rewind()?;
        let content = match filling.0.into_inner() {
            SpooledData::InMemory(bytes) => Content::Memory(bytes.into_inner()),
            SpooledData::OnDisk(file) => store.keep(file).map_err(in_temporary_folder)?,
        };
        Ok(Self { fingerprint, content })
    }

    /// The bytes of memory that it holds.
    pub fn memory(&self) -> usize {
        if let Content::Memory(bytes) = &self.content { bytes.capacity() } else { 0 }
    }

    /// Moves it out of memory, unless it takes no more than its line in the list does.
    pub fn park(&mut self, store: &Store) -> io::Result<()> {
        if let Content::Memory(bytes) = &self.content
            && bytes.len() > 1 << 10
        {
            self.content = store.keep(&bytes[..]).map_err(in_temporary_folder)?;
        }
        Ok(())
    }

    pub fn reader(&self) -> Box<dyn Read + '_> {
        match &self.content {
            Content::Memory(bytes) => Box::new(&bytes[..]),
            Content::Stored(file, range) => Box::new(Reader { file, left: range.clone() }),
        }
    }

    /// Gives the number of bytes.
    pub fn copy_to(&self, output: &mut impl Write) -> io::Result<u64> {
        match &self.content {
            Content::Memory(bytes) => output.write_all(bytes).map(|()| bytes.len() as u64),
            Content::Stored(file, range) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start(range.start))?;
                io::copy(&mut (&mut *file).take(range.end - range.start), output)
            }
        }
    }
}

struct Reader<'a> {
    file: &'a Mutex<File>,
    left: Range<u64>,
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(self.left.start))?;
        let count = (&mut *file).take(self.left.end - self.left.start).read(buffer)?;
        self.left.start += count as u64;
        Ok(count)
    }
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

impl Read for Filling {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(in_temporary_folder)
    }
}

impl Seek for Filling {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to).map_err(in_temporary_folder)
    }
}
