use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use crate::Result;
use crate::error::{in_file, require};

const MOST_WRITERS: usize = 64;
const MOST_LINKS: usize = 40;

/// A file that appears whole or not at all.
///
/// It is written as `.NAME.partial` and renamed by [`commit`](Self::commit). Dropping it removes
/// that; what a killed program leaves is replaced by the next attempt. If the path is a link, the
/// file that it leads to is written.
#[derive(Debug)]
pub struct AtomicFile {
    file: BufWriter<File>,
    partial: PathBuf,
    path: PathBuf,
    committed: bool,
}

impl AtomicFile {
    /// Starts the file, and any folders that lead to it.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        in_file(path, || {
            let (link, path) = (path, Self::target(path));
            require!(
                path.metadata().map_or(true, |file| file.is_file() || file.is_dir()),
                "this is a device or a pipe, which cannot be replaced by a file"
            );
            // A link to a missing folder more likely means a disk that is not mounted.
            require!(
                link == path || Path::new(".").join(&path).parent().is_some_and(Path::is_dir),
                "this links to {}, whose folder does not exist",
                path.display()
            );
            // Each writer that is still alive keeps its own partial file.
            for rivals in 0..MOST_WRITERS {
                let mut name = OsString::from(".");
                name.extend([path.file_name().unwrap_or_default(), ".partial".as_ref()]);
                name.push("~".repeat(rivals));
                let partial = path.with_file_name(name);
                if let Some(file) = claim(&partial)? {
                    let file = BufWriter::with_capacity(1 << 16, file);
                    return Ok(Self { file, partial, path, committed: false });
                }
            }
            Err(io::Error::other("too many other programs are writing this file").into())
        })
    }

    /// The file that writing to `path` changes: `path` with its links followed, even to a file
    /// that does not exist yet.
    pub fn target(path: impl AsRef<Path>) -> PathBuf {
        let mut path = path.as_ref().to_owned();
        for _ in 0..MOST_LINKS {
            let Ok(next) = fs::read_link(&path) else { break };
            path = path.parent().unwrap_or(Path::new("")).join(next);
        }
        path
    }

    /// What was written so far, to read back.
    #[doc(hidden)]
    pub fn written(&mut self) -> io::Result<&File> {
        self.file.flush()?;
        Ok(self.file.get_ref())
    }

    /// Gives the file its name.
    pub fn commit(mut self) -> Result<()> {
        in_file(&self.path, || {
            Ok(self.file.flush().and_then(|()| fs::rename(&self.partial, &self.path))?)
        })?;
        self.committed = true;
        Ok(())
    }
}

/// Makes and locks a new file, unless another writer holds that name. It is always new, so that
/// a link left under the name is never written through.
fn claim(path: &Path) -> io::Result<Option<File>> {
    let take = |file: &File| is_taken(file.try_lock()) && is_still_at(file, path);
    let mut made = File::create_new(path);
    match (made.as_ref().err().map(io::Error::kind), path.parent()) {
        (Some(io::ErrorKind::AlreadyExists), _) => {
            // It is locked while it is removed, so that its maker can tell that it has lost it.
            let left = match path.symlink_metadata() {
                Ok(kind) if !kind.is_file() => None,
                _ => match File::open(path) {
                    Ok(file) if take(&file) => Some(file),
                    Err(error) if error.kind() != io::ErrorKind::NotFound => None,
                    _ => return Ok(None),
                },
            };
            match fs::remove_file(path) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
                _ => made = File::create_new(path),
            }
            drop(left);
        }
        (Some(io::ErrorKind::NotFound), Some(folder)) => {
            fs::create_dir_all(folder)?;
            made = File::create_new(path);
        }
        _ => {}
    }
    match made {
        Ok(file) => Ok(take(&file).then_some(file)),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(None),
        Err(error) => Err(error),
    }
}

/// Whether the lock was taken. Some cluster file systems have none, which is no reason to stop.
pub fn is_taken(attempt: Result<(), TryLockError>) -> bool {
    !matches!(attempt, Err(TryLockError::WouldBlock))
}

/// Whether `path` leads to the open `file`. Another program may have moved or removed it before
/// it was locked.
pub fn is_still_at(file: &File, path: &Path) -> bool {
    #[cfg(unix)]
    let identity = |file: fs::Metadata| {
        use std::os::unix::fs::MetadataExt;
        (file.dev(), file.ino())
    };
    #[cfg(not(unix))]
    let identity = |file: fs::Metadata| file.created().ok();
    path.metadata()
        .is_ok_and(|named| file.metadata().is_ok_and(|own| identity(own) == identity(named)))
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for AtomicFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        if !self.committed {
            // The error that led here is the one to report.
            let _ = fs::remove_file(&self.partial);
        }
    }
}
