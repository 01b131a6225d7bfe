//! The whole entries of an archive that an earlier run left.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use cepstra_io::{ArkReader, Format};

use crate::error::Result;
use crate::fingerprint;
use crate::resume::Output;

pub struct EarlierArchive {
    /// Each key's bytes, and their fingerprint.
    entries: HashMap<String, (Range<u64>, u64)>,
    /// Where the last whole entry ends.
    pub len: u64,
    content: Mutex<Content>,
}

struct Content {
    file: File,
    /// The position in the archive of the file's first byte.
    origin: u64,
}

impl EarlierArchive {
    pub fn read(path: &Path, format: Format) -> Result<Self> {
        let mut reader = ArkReader::open(path)?;
        let mut file = File::open(path)?;
        let mut entries = HashMap::new();
        let mut len = 0;
        while let Ok(Some((key, end))) = reader.skip_entry() {
            if format == Format::ArkText && !follows_newline(reader.get_mut())? {
                break;
            }
            entries.insert(key, (len..end, fingerprint::of_range(&mut file, len..end)?));
            len = end;
        }
        Ok(Self { entries, len, content: Mutex::new(Content { file, origin: 0 }) })
    }

    pub fn get(&self, key: &str) -> Option<EarlierEntry<'_>> {
        let (range, fingerprint) = self.entries.get(key)?.clone();
        Some(EarlierEntry { archive: self, range, fingerprint })
    }

    /// The first key that is not `is_known`.
    pub fn stranger(&self, is_known: impl Fn(&str) -> bool) -> Option<&str> {
        let strangers = self.entries.iter().filter(|(key, _)| !is_known(key));
        strangers.min_by_key(|(_, (range, _))| range.start).map(|(key, _)| key.as_str())
    }

    pub fn copy(&self, range: Range<u64>, output: &mut impl Write) -> io::Result<()> {
        self.content().copy(range, output)
    }

    /// Copies the entries from `start` on to a file with no name, so that the archive can be cut there.
    pub fn set_aside(&self, start: u64, folder: &Path) -> io::Result<()> {
        let mut content = self.content();
        let mut file = tempfile::tempfile_in(folder)?;
        content.copy(start..self.len, &mut file)?;
        *content = Content { file, origin: start };
        Ok(())
    }

    fn content(&self) -> MutexGuard<'_, Content> {
        self.content.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Content {
    fn copy(&mut self, range: Range<u64>, output: &mut impl Write) -> io::Result<()> {
        let len = range.end - range.start;
        self.file.seek(SeekFrom::Start(range.start - self.origin))?;
        let copied = io::copy(&mut (&self.file).take(len), output)?;
        if copied == len { Ok(()) } else { Err(io::Error::other("the earlier archive has shrunk")) }
    }
}

pub struct EarlierEntry<'a> {
    archive: &'a EarlierArchive,
    pub range: Range<u64>,
    fingerprint: u64,
}

impl Output for EarlierEntry<'_> {
    fn fingerprint(&self) -> u64 {
        self.fingerprint
    }

    fn bytes(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.archive.copy(self.range.clone(), &mut bytes).map(|()| bytes)
    }
}

fn follows_newline(reader: &mut BufReader<File>) -> io::Result<bool> {
    let mut last = [0];
    reader.seek_relative(-1)?;
    reader.read_exact(&mut last).map(|()| last == *b"\n")
}
