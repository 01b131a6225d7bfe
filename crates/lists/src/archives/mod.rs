//! Files that hold recordings.

pub mod tar;
#[cfg(feature = "zip")]
mod zip;

use std::io::{self, Write};
use std::path::Path;

use cepstra_files::Result;

use self::tar::TarReader;
use crate::kinds::{Kind, kind_of};

/// A member of a tar or zip file, other than a folder.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its name as the archive has it, which may lead anywhere.
    pub name: String,
    /// False for a link, a device or a sparse file, whose bytes the archive does not hold.
    pub is_plain: bool,
    /// The CRC-32 of its bytes, which a zip file states.
    pub checksum: Option<u32>,
}

/// The members of a tar or zip file, one after another. Nothing is unpacked to disk.
pub trait Archive: Send {
    /// Moves on to the next member. None at the end.
    fn next_member(&mut self) -> Result<Option<Member>>;

    /// Writes the bytes of the latest member. The inner error is a fault of that member alone.
    fn copy_member(&mut self, output: &mut dyn Write) -> io::Result<Result<(), String>>;
}

/// Opens a zip file, or else a tar file, which may be gzipped or a named pipe.
pub fn open_archive(path: &Path) -> Result<Box<dyn Archive>> {
    Ok(match kind_of(path) {
        #[cfg(feature = "zip")]
        Some(Kind::Zip) => Box::new(zip::ZipReader::open(path).map_err(|own| own.in_file(path))?),
        #[cfg(not(feature = "zip"))]
        Some(Kind::Zip) => {
            return Err(cepstra_files::Error::content("a zip file needs the Cargo feature `zip`"));
        }
        _ => Box::new(TarReader::open(path)?),
    })
}

impl Archive for TarReader {
    fn next_member(&mut self) -> Result<Option<Member>> {
        TarReader::next_member(self)
    }

    fn copy_member(&mut self, output: &mut dyn Write) -> io::Result<Result<(), String>> {
        io::copy(self, output).map(|_| Ok(()))
    }
}
