use std::ffi::OsString;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use cepstra_files::{Result, in_file, require};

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
            for partial in partial_names(path.clone()) {
                if let Some(file) = claim(&partial)? {
                    let file = BufWriter::with_capacity(1 << 16, file);
                    return Ok(Self { file, partial, path, committed: false });
                }
            }
            let reason = "too many programs are writing this file, or have left hidden .partial files beside it";
            Err(io::Error::other(reason).into())
        })
    }

    /// Removes what killed programs left of their attempts at `path`.
    pub fn clear_leftovers(path: impl AsRef<Path>) -> Result<()> {
        let names = partial_names(Self::target(path));
        for partial in names.take_while(|name| name.symlink_metadata().is_ok()) {
            in_file(&partial, || Ok(remove_if_abandoned(&partial)?))?;
        }
        Ok(())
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
    pub fn written(&mut self) -> io::Result<&File> {
        self.file.flush()?;
        Ok(self.file.get_ref())
    }

    /// Gives the file its name.
    pub fn commit(mut self) -> Result<()> {
        in_file(&self.path, || {
            self.file.flush()?;
            // Machines may not see each other's locks.
            require!(
                is_still_at(self.file.get_ref(), &self.partial),
                "another program began to write this file, and took this one's place"
            );
            Ok(fs::rename(&self.partial, &self.path)?)
        })?;
        self.committed = true;
        Ok(())
    }
}

/// Writes a file whole or not at all.
pub fn save(path: &Path, content: &[u8]) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    in_file(path, || Ok(file.write_all(content)?))?;
    file.commit()
}

fn partial_names(path: PathBuf) -> impl Iterator<Item = PathBuf> {
    (0..MOST_WRITERS).map(move |rivals| {
        let mut name = OsString::from(".");
        name.extend([path.file_name().unwrap_or_default(), ".partial".as_ref()]);
        name.push("~".repeat(rivals));
        path.with_file_name(name)
    })
}

/// Makes and locks a new file, unless another writer holds that name. It is always new, so that
/// a link left under the name is never written through.
fn claim(path: &Path) -> io::Result<Option<File>> {
    let mut made = File::create_new(path);
    match (made.as_ref().err().map(io::Error::kind), path.parent()) {
        (Some(io::ErrorKind::AlreadyExists), _) if remove_if_abandoned(path)? => {
            made = File::create_new(path);
        }
        (Some(io::ErrorKind::NotFound), Some(folder)) => {
            fs::create_dir_all(folder)?;
            made = File::create_new(path);
        }
        _ => {}
    }
    match made {
        // A file that we made is ours even where there are no locks, since none can take it there.
        Ok(file) if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) => Ok(None),
        Ok(file) => Ok(is_still_at(&file, path).then_some(file)),
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => Ok(None),
        Err(error) => Err(error),
    }
}

/// Removes a partial file, and tells whether it did. Only its lock proves that its writer is gone.
fn remove_if_abandoned(path: &Path) -> io::Result<bool> {
    // It is locked while it is removed, so that its maker can tell that it has lost it.
    let _lock = match path.symlink_metadata() {
        Ok(kind) if !kind.is_file() => None,
        // NFS locks only what is open for writing.
        _ => match File::options().write(true).open(path) {
            Ok(file) if file.try_lock().is_ok() && is_still_at(&file, path) => Some(file),
            _ => return Ok(false),
        },
    };
    match fs::remove_file(path) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(true),
    }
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
        if !self.committed && is_still_at(self.file.get_ref(), &self.partial) {
            // The error that led here is the one to report.
            let _ = fs::remove_file(&self.partial);
        }
    }
}
