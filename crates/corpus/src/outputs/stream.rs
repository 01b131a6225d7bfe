//! Features to standard output, a device or a named pipe.

use std::fs::OpenOptions;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use cepstra_features::Sample;
use cepstra_io::Format;

use super::tables::Tables;
use super::writing::{Piece, Writing};
use crate::error::{During, Result};
use crate::work::extraction::Extraction;
use crate::work::spool::Spool;

/// Each utterance comes whole or not at all, unless it is the only one and is live.
pub fn write<T: Sample>(
    writing: &Writing,
    tables: &mut Tables,
    device: Option<&Path>,
    format: Format,
) -> Result<()> {
    let output = Mutex::new(Output::open(device)?);
    let output = || output.lock().unwrap_or_else(PoisonError::into_inner);
    // The other formats start with the number of frames.
    let may_be_live = writing.todo.len() == 1 && matches!(format, Format::Csv | Format::ArkText);
    let write = |extraction: Extraction<T>| {
        if may_be_live && extraction.is_live() {
            return extraction.write_live(&mut *output(), format).map(|()| Piece::Written);
        }
        Spool::new(&writing.runner.store, |spool| extraction.write(spool, format)).map(Piece::New)
    };
    writing.run(tables, &|worker, own, remarks| worker.run(own, remarks, write), &mut |_, piece| {
        let mut output = output();
        if let Piece::New(spool) = piece {
            spool.copy_to(&mut *output)?;
        }
        Ok(output.flush()?)
    })
}

struct Output(Box<dyn Write + Send>);

impl Output {
    fn open(device: Option<&Path>) -> Result<Self> {
        let Some(path) = device else { return Ok(Self(Box::new(io::stdout()))) };
        let file = OpenOptions::new().write(true).open(path);
        Ok(Self(Box::new(file.during(path.display())?)))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// A writer of features asks for it, but never seeks in text.
impl Seek for Output {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::ErrorKind::NotSeekable.into())
    }
}
