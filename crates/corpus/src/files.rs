//! Small jobs on files.

use std::io;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::error::{During, Error, Result};
use crate::progress::Progress;

pub fn remove_if_present(path: &Path) -> Result<()> {
    if_present(std::fs::remove_file(path)).map(drop).during(path.display())
}

/// None only if there is no such file. Any other error stays one.
pub fn if_present<T>(outcome: io::Result<T>) -> io::Result<Option<T>> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

/// 0 if there is no such file.
pub fn len_of(path: &Path) -> Result<u64> {
    Ok(if_present(path.metadata()).during(path.display())?.map_or(0, |file| file.len()))
}

/// None if there is no such folder.
pub fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = || {
        let entries = if_present(std::fs::read_dir(folder))?.into_iter().flatten();
        entries.map(|entry| Ok(entry?.path())).collect::<io::Result<_>>()
    };
    list().during(folder.display())
}

/// The folder that has `path`, as one that can be opened.
pub fn folder_of(path: &Path) -> PathBuf {
    Path::new(".").join(path).with_file_name("")
}

/// A file of a Kaldi folder, plain or else gzipped.
pub fn kaldi_file(folder: &Path, name: &str) -> Option<PathBuf> {
    let plain = folder.join(name);
    let gzipped = plain.with_added_extension("gz");
    [plain, gzipped].into_iter().find(|path| path.is_file())
}

/// Waits a moment for another run, unless the job is to stop.
pub fn pause(progress: &dyn Progress) -> Result<()> {
    std::thread::sleep(Duration::from_millis(50));
    if progress.should_stop() { Err(Error::Interrupted) } else { Ok(()) }
}
