//! The whole entries in one file that an earlier run left.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use cepstra_io::ArkReader;

use super::fingerprint;
use super::resume::Output;
use crate::error::{During, Result};

pub struct Shelf {
    /// The bytes of each key's entries, oldest first.
    entries: HashMap<String, Vec<Range<u64>>>,
    /// Where the last whole entry ends.
    pub len: u64,
    /// Whether nothing follows that.
    pub is_whole: bool,
    content: Mutex<Content>,
}

struct Content {
    file: File,
    /// What is added to a position among the entries to give that in the file.
    shift: i64,
}

impl Shelf {
    /// An entry that is cut short ends the file. An error of the system is never taken for that.
    pub fn read(mut file: File) -> Result<Self> {
        file.rewind()?;
        let size = file.metadata()?.len();
        let mut reader = ArkReader::new(BufReader::new(file.try_clone()?));
        let mut entries: HashMap<String, Vec<Range<u64>>> = HashMap::new();
        let mut len = 0;
        loop {
            match reader.skip_entry() {
                Ok(Some((key, end))) if end < size || !lacks_newline(&file, len..end, &key)? => {
                    entries.entry(key).or_insert_with(|| Vec::with_capacity(1)).push(len..end);
                    len = end;
                }
                Err(error) if error.io_kind().is_some() => return Err(error.into()),
                _ => break,
            }
            // The last look may have moved the position that both handles share.
            if len == size {
                break;
            }
        }
        let content = Mutex::new(Content { file, shift: 0 });
        Ok(Self { entries, len, is_whole: len == size, content })
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.entries.keys().map(String::as_str)
    }

    /// The bytes of this key's entries, newest first.
    pub fn ranges(&self, key: &str) -> impl Iterator<Item = Range<u64>> + use<'_> {
        self.entries.get(key).into_iter().flatten().rev().cloned()
    }

    pub fn entry(&self, range: Range<u64>) -> io::Result<Entry<'_>> {
        let mut content = self.content();
        let place = content.place_of(&range);
        let fingerprint = fingerprint::of_range(&mut content.file, place)?;
        Ok(Entry { shelf: self, range, fingerprint })
    }

    pub fn copy(&self, range: Range<u64>, output: &mut impl Write) -> io::Result<()> {
        self.content().copy(range, output)
    }

    /// Moves the entries from `start` on to the end of another file, so that this one can be cut.
    pub fn set_aside(&self, start: u64, aside: &Path) -> Result<()> {
        if start >= self.len {
            return Ok(());
        }
        let mut content = self.content();
        let (file, end) = append(aside, |_, file| content.copy(start..self.len, file))?;
        *content = Content { file, shift: end as i64 - start as i64 };
        Ok(())
    }

    fn content(&self) -> MutexGuard<'_, Content> {
        self.content.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Has `write` add to an archive after its last whole entry, and waits until that is on the disk.
/// Gives the file, and where the addition starts.
pub fn append(
    path: &Path,
    write: impl FnOnce(&Shelf, &mut File) -> io::Result<()>,
) -> Result<(File, u64)> {
    let work = || -> Result<_> {
        let mut file =
            File::options().read(true).write(true).create(true).truncate(false).open(path)?;
        let shelf = Shelf::read(file.try_clone()?)?;
        let end = shelf.len;
        file.set_len(end)?;
        file.seek(SeekFrom::Start(end))?;
        write(&shelf, &mut file)?;
        file.sync_data()?;
        Ok((file, end))
    };
    work().during(path.display())
}

/// Whether this is a text matrix that was cut just before its last byte.
fn lacks_newline(mut file: &File, entry: Range<u64>, key: &str) -> io::Result<bool> {
    let mut byte_at = |position: u64| {
        let mut byte = [0];
        file.seek(SeekFrom::Start(position))?;
        file.read_exact(&mut byte).map(|()| byte[0])
    };
    let is_text = byte_at((entry.start + key.len() as u64 + 1).min(entry.end - 1))? != 0;
    Ok(is_text && byte_at(entry.end - 1)? != b'\n')
}

impl Content {
    fn place_of(&self, range: &Range<u64>) -> Range<u64> {
        range.start.wrapping_add_signed(self.shift)..range.end.wrapping_add_signed(self.shift)
    }

    fn copy(&mut self, range: Range<u64>, output: &mut impl Write) -> io::Result<()> {
        let len = range.end - range.start;
        self.file.seek(SeekFrom::Start(self.place_of(&range).start))?;
        let copied = io::copy(&mut (&self.file).take(len), output)?;
        if copied == len { Ok(()) } else { Err(io::Error::other("the earlier archive has shrunk")) }
    }
}

pub struct Entry<'a> {
    pub shelf: &'a Shelf,
    pub range: Range<u64>,
    fingerprint: u64,
}

impl Output for Entry<'_> {
    fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    fn bytes(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.shelf.copy(self.range.clone(), &mut bytes).map(|()| bytes)
    }
}
