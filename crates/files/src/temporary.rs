//! Data that waits in the temporary folder.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use tempfile::{NamedTempFile, SpooledTempFile};

/// Stays in memory up to 4 MB, and moves to a temporary file beyond that.
pub fn spool() -> SpooledTempFile {
    tempfile::spooled_tempfile(1 << 22)
}

/// All that `reader` has left.
pub fn spool_of(reader: impl Read) -> io::Result<SpooledTempFile> {
    copy(reader, spool())
}

/// Like [`spool_of`], for another program to inherit. It stands at its start.
pub fn unnamed_file_of(reader: impl Read) -> io::Result<File> {
    let mut file = copy(reader, tempfile::tempfile().map_err(in_temporary_folder)?)?;
    file.rewind()?;
    Ok(file)
}

/// Like [`spool_of`], for another program to open. A program that is killed leaves it behind.
pub fn named_file_of(reader: impl Read) -> io::Result<NamedTempFile> {
    copy(reader, NamedTempFile::new().map_err(in_temporary_folder)?)
}

/// Names the temporary folder in an error that arose there. The error keeps its kind.
pub fn in_temporary_folder(error: io::Error) -> io::Error {
    let folder = tempfile::env::temp_dir();
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    let message = format!(
        "cannot write in the temporary folder {} ({variable} chooses another): {error}",
        folder.display()
    );
    io::Error::new(error.kind(), message)
}

/// Unlike `io::copy`, this tells the writer's errors from the reader's.
fn copy<W: Write>(mut reader: impl Read, mut writer: W) -> io::Result<W> {
    let mut buffer = vec![0; 1 << 16];
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(writer),
            Ok(count) => writer.write_all(&buffer[..count]).map_err(in_temporary_folder)?,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
