//! What tar and zip files have in common.

use std::io::{self, Write};

use cepstra_files::Result;

/// A member of a tar or zip file, other than a folder.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its name as the archive has it, which may lead anywhere.
    pub name: String,
    /// False for a link, a device or a sparse file, whose bytes the archive does not hold.
    pub is_plain: bool,
}

/// The members of a tar or zip file, one after another. Nothing is unpacked to disk.
pub trait Archive: Send {
    /// Moves on to the next member. None at the end.
    fn next_member(&mut self) -> Result<Option<Member>>;

    /// Writes the bytes of the latest member. The inner error is a fault of that member alone.
    fn copy_member(&mut self, output: &mut dyn Write) -> io::Result<Result<(), String>>;
}
