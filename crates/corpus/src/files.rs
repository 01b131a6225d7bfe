//! Small jobs on files.

use std::io::{self, Write};
use std::path::Path;

use cepstra_io::AtomicFile;

use crate::error::{During, Result, require};

/// Writes a file whole or not at all.
pub fn save(path: &Path, content: &[u8]) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(content).during(path.display())?;
    Ok(file.commit()?)
}

/// Refuses an output that leads to the same existing file as an input.
pub fn check_spared(input: &Path, output: &Path) -> Result<()> {
    let is_same = input
        .canonicalize()
        .is_ok_and(|input| output.canonicalize().is_ok_and(|output| input == output));
    require!(!is_same, "{} is an input, and would be overwritten", input.display());
    Ok(())
}

pub fn remove_if_present(path: &Path) -> Result<()> {
    match std::fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error).during(path.display()),
        _ => Ok(()),
    }
}

/// Whether the name ends in one of these, in any case.
pub fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension()
        .is_some_and(|extension| known.iter().any(|name| extension.eq_ignore_ascii_case(name)))
}
