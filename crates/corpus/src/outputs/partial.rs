//! An archive as it grows under another name.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};

use cepstra_io::{AtomicFile, ScriptWriter};

use super::claim::Claim;
use super::writing::Piece;
use crate::error::Result;
use crate::files::remove_if_present;
use crate::resuming::earlier::Earlier;
use crate::resuming::ledger::Ledger;
use crate::resuming::record::Record;
use crate::resuming::shelf::Shelf;

pub struct Partial<'a> {
    claim: &'a Claim<'a>,
    ledger: &'a Ledger,
    /// The file that is resumed. While the new archive is a start of it, nothing is written.
    base: Option<&'a Shelf>,
    file: Option<BufWriter<AfterLedger<'a>>>,
    /// Each entry's key, and where it starts.
    entries: Vec<(String, u64)>,
    len: u64,
    has_kept: bool,
}

/// No entry reaches the file before its line has reached the ledger.
struct AfterLedger<'a>(&'a Ledger, &'a File);

impl Write for AfterLedger<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.flush().and_then(|()| self.1.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<'a> Partial<'a> {
    pub fn new(claim: &'a Claim, resumed: Option<&'a Earlier>, ledger: &'a Ledger) -> Self {
        let base =
            resumed.and_then(|earlier| earlier.partial.as_ref().or(earlier.finished.as_ref()));
        Self { claim, ledger, base, file: None, entries: Vec::new(), len: 0, has_kept: false }
    }

    pub fn append(&mut self, key: &str, piece: Piece) -> Result<()> {
        let len = match piece {
            Piece::New(spool) => spool.copy_to(self.file()?)?,
            Piece::Kept(Some((shelf, range))) => {
                let is_of_base = self.base.is_some_and(|base| std::ptr::eq(base, shelf));
                if self.file.is_some() || !is_of_base || range.start != self.len {
                    shelf.copy(range.clone(), self.file()?)?;
                }
                self.has_kept = true;
                range.end - range.start
            }
            _ => 0,
        };
        self.entries.push((key.to_owned(), self.len));
        self.len += len;
        Ok(())
    }

    /// The partial file, with the entries so far.
    fn file(&mut self) -> Result<&mut BufWriter<AfterLedger<'a>>> {
        let file = match self.file.take() {
            Some(file) => file,
            None => {
                let mut file = &self.claim.file;
                match self.base {
                    Some(base) if self.claim.goes_on => {
                        base.set_aside(self.len, &self.claim.paths.aside)?
                    }
                    Some(base) => file.rewind().and_then(|()| base.copy(0..self.len, &mut file))?,
                    None => {}
                }
                // Once a file has been cut to nothing, ext4 writes it all out as it is closed.
                if file.metadata()?.len() != self.len {
                    file.set_len(self.len)?;
                }
                file.seek(SeekFrom::End(0))?;
                BufWriter::with_capacity(1 << 18, AfterLedger(self.ledger, file))
            }
        };
        Ok(self.file.insert(file))
    }

    /// Writes out the last entries, unless the finished archive has just these. Gives the keys.
    pub fn close(&mut self) -> Result<HashSet<String>> {
        let is_whole_base = |base: &Shelf| base.is_whole && base.len == self.len;
        if self.file.is_some() || self.claim.goes_on || !self.base.is_some_and(is_whole_base) {
            self.file()?.flush()?;
            // The files that these came from are about to go.
            if self.has_kept {
                self.claim.file.sync_data()?;
            }
        }
        Ok(self.entries.iter().map(|(key, _)| key.clone()).collect())
    }

    /// Gives the closed archive its name, its script and its record.
    pub fn finish(self, record: &Record) -> Result<()> {
        let paths = self.claim.paths;
        let is_changed = self.file.is_some();
        let mut script = ScriptWriter::overwrite(&paths.archive)?;
        self.entries.iter().try_for_each(|(key, start)| script.add(key, *start))?;
        remove_if_present(&paths.aside)?;
        script.commit(|| match is_changed {
            true => Ok(fs::rename(&paths.partial, AtomicFile::target(&paths.archive))?),
            false => Ok(()),
        })?;
        remove_if_present(&paths.anew)?;
        if is_changed || !paths.record.exists() {
            // A run that has just begun may have moved it already.
            fs::rename(&paths.partial_record, &paths.record)
                .or_else(|_| record.save(&paths.record))?;
        }
        Ok(())
    }
}
