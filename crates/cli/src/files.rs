//! Small jobs on files that the subcommands share.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use cepstra_io::AtomicFile;

use crate::Stop;

/// Writes a file whole or not at all.
pub fn save(path: &Path, content: &[u8]) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    file.write_all(content).with_context(|| path.display().to_string())?;
    Ok(file.commit()?)
}

/// Refuses an output that leads to the same existing file as an input.
pub fn check_spared(input: &Path, output: &Path) -> Result<(), Stop> {
    if input
        .canonicalize()
        .is_ok_and(|input| output.canonicalize().is_ok_and(|output| input == output))
    {
        return Err(Stop::WrongCall(anyhow!(
            "{} is an input, and would be overwritten",
            input.display()
        )));
    }
    Ok(())
}
