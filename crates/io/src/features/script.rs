//! Writes Kaldi's scripts of features: lines of `key archive:offset`.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use cepstra_files::{Result, in_file, require};

use crate::{AtomicFile, OutputKind};

/// Writes the script of an archive: `feats.scp` for `feats.ark`, with absolute paths.
#[derive(Debug)]
pub struct ScriptWriter {
    file: AtomicFile,
    path: PathBuf,
    archive: PathBuf,
}

impl ScriptWriter {
    /// The path of an archive's script. Fails if a script of another kind is there, such as a
    /// `wav.scp`, or if a script's line could not hold the archive's path.
    pub fn path_for(archive: impl AsRef<Path>) -> Result<PathBuf> {
        let path = Self::path_beside(archive)?;
        require!(
            OutputKind::Script.may_replace(&path)?,
            "{} is not an archive's script, and would be overwritten",
            path.display()
        );
        Ok(path)
    }

    /// The same path, whatever is there.
    pub fn path_beside(archive: impl AsRef<Path>) -> Result<PathBuf> {
        let archive = archive.as_ref();
        check_fits_line(&std::path::absolute(archive)?)?;
        Ok(match archive.extension().is_some_and(|extension| extension == "ark") {
            true => archive.with_extension("scp"),
            false => archive.with_added_extension("scp"),
        })
    }

    /// Starts the script of an archive, which need not exist yet.
    pub fn create(archive: impl AsRef<Path>) -> Result<Self> {
        Self::path_for(&archive).and_then(|_| Self::overwrite(archive))
    }

    /// The same, even in place of a file of another kind.
    pub fn overwrite(archive: impl AsRef<Path>) -> Result<Self> {
        let archive = archive.as_ref();
        let path = Self::path_beside(archive)?;
        let file = AtomicFile::create(&path)?;
        let folder = Path::new(".").join(archive).with_file_name(".");
        let folder = in_file(archive, || Ok(folder.canonicalize()?))?;
        let archive = folder.join(archive.file_name().unwrap_or_default());
        check_fits_line(&archive)?;
        Ok(Self { file, path, archive })
    }

    /// Refuses a key that would not be read back from a script as it was written.
    pub fn check_key(key: &str) -> Result<()> {
        require!(
            !key.is_empty() && !key.contains(|c: char| c.is_whitespace() || is_lost_in_text(c)),
            "{key:?} cannot be a key in an archive, where keys are single words in UTF-8"
        );
        Ok(())
    }

    /// Adds the entry whose key begins at byte `start` of the archive.
    pub fn add(&mut self, key: &str, start: u64) -> Result<()> {
        Self::check_key(key)?;
        let offset = start.saturating_add(key.len() as u64 + 1);
        in_file(&self.path, || {
            Ok(writeln!(self.file, "{key} {}:{offset}", self.archive.display())?)
        })
    }

    /// Removes any old script, calls `commit_archive`, and gives the new script its name. So at
    /// no moment does a script point into the wrong archive.
    pub fn commit(mut self, commit_archive: impl FnOnce() -> Result<()>) -> Result<()> {
        in_file(&self.path, || {
            self.file.flush()?;
            match fs::remove_file(AtomicFile::target(&self.path)) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error.into()),
                _ => Ok(()),
            }
        })?;
        commit_archive()?;
        self.file.commit()
    }
}

fn check_fits_line(archive: &Path) -> Result<()> {
    require!(
        archive.to_str().is_some_and(|path| !path.contains(is_lost_in_text)),
        "an .scp cannot hold the path {archive:?}, which has a control character or is not UTF-8"
    );
    Ok(())
}

/// U+FFFD stands for bytes that were not UTF-8, and readers drop U+FEFF as a byte-order mark.
fn is_lost_in_text(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{fffd}' | '\u{feff}')
}
