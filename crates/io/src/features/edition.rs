//! Tells a file from one that has since taken its name, or been written over.

use std::fs::Metadata;
use std::time::SystemTime;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Edition {
    len: u64,
    pub modified: Option<SystemTime>,
    /// A file that is renamed into place has another.
    inode: u64,
}

impl From<Metadata> for Edition {
    fn from(file: Metadata) -> Self {
        #[cfg(unix)]
        let inode = std::os::unix::fs::MetadataExt::ino(&file);
        #[cfg(not(unix))]
        let inode = 0;
        Self { len: file.len(), modified: file.modified().ok(), inode }
    }
}
