//! Files that hold recordings.

pub mod member;
pub mod tar;
#[cfg(feature = "zip")]
mod zip;

use std::path::Path;

use cepstra_files::Result;

use self::member::Archive;
use self::tar::TarReader;
use crate::kinds::{Kind, kind_of};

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
