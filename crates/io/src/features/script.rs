//! Kaldi's scripts of features: lines of `key archive:offset`.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::{StoredFeatures, read_matrix};
use crate::error::{in_file, require};
use crate::{AtomicFile, Error, Result, is_audio, text};

/// The file and the offset in `archive:offset`.
pub(crate) fn split_offset(place: &str) -> Option<(&str, u64)> {
    let (archive, offset) = place.rsplit_once(':')?;
    Some((archive, offset.parse().ok()?))
}

/// The entries that a script points to. An archive that is not at its path is looked for beside
/// the script.
pub(super) fn read(path: &Path) -> Result<impl Iterator<Item = Result<StoredFeatures>> + use<>> {
    let script = path.to_owned();
    // A key may start with `#`, so only a line that points nowhere is a comment.
    let is_entry =
        |line: &str| !line.is_empty() && (!line.starts_with('#') || split_offset(line).is_some());
    let lines: Vec<(usize, String)> = (1..)
        .zip(text::read_names(path)?.lines().map(|line| line.trim().to_owned()))
        .filter(|(_, line)| is_entry(line))
        .collect();
    Ok(lines.into_iter().map(move |(number, line)| {
        let (key, place) = line
            .split_once(char::is_whitespace)
            .ok_or_else(|| Error::at_line(number, "expected `key path:offset`"))?;
        let (archive, offset) = split_offset(place.trim()).unwrap_or((place.trim(), 0));
        let archive = Path::new(archive);
        require!(
            offset > 0 || !place.ends_with('|') && !is_audio(archive),
            "line {number} names audio or a command, and not features"
        );
        let beside = script.with_file_name(archive.file_name().unwrap_or_default());
        let archive = if !archive.exists() && beside.exists() { &beside } else { archive };
        in_file(archive, || {
            let mut file = BufReader::new(File::open(archive)?);
            file.seek(SeekFrom::Start(offset))?;
            Ok(StoredFeatures { key: key.to_owned(), ..read_matrix(&mut file)? })
        })
    }))
}

/// Writes the script of an archive: `feats.scp` for `feats.ark`, with absolute paths.
#[derive(Debug)]
pub struct ScriptWriter {
    file: AtomicFile,
    path: PathBuf,
    archive: PathBuf,
}

impl ScriptWriter {
    /// The path of an archive's script. Fails if a script of another kind is there, such as a
    /// `wav.scp`.
    pub fn path_for(archive: impl AsRef<Path>) -> Result<PathBuf> {
        let archive = archive.as_ref();
        let path = if archive.extension().is_some_and(|extension| extension == "ark") {
            archive.with_extension("scp")
        } else {
            archive.with_added_extension("scp")
        };
        let first =
            File::open(&path).ok().and_then(|file| BufReader::new(file).lines().next()?.ok());
        require!(
            first.is_none_or(|line| split_offset(&line).is_some()),
            "{} is not an archive's script, and would be overwritten",
            path.display()
        );
        Ok(path)
    }

    /// Starts the script of an archive, which need not exist yet.
    pub fn create(archive: impl AsRef<Path>) -> Result<Self> {
        let archive = archive.as_ref();
        let path = Self::path_for(archive)?;
        let file = AtomicFile::create(&path)?;
        let folder = Path::new(".").join(archive).with_file_name(".");
        let folder = in_file(archive, || Ok(folder.canonicalize()?))?;
        Ok(Self { file, path, archive: folder.join(archive.file_name().unwrap_or_default()) })
    }

    /// Adds the entry whose key begins at byte `start` of the archive.
    pub fn add(&mut self, key: &str, start: u64) -> Result<()> {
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
