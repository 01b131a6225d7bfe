//! Feature files, out and back in.

mod ark;
mod ark_compressed;
mod edition;
mod htk;
mod index;
mod lookup;
mod npy;
mod npy_header;
mod read;
mod script;
mod signs;
mod table;
mod write;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use cepstra_features::Features;
use cepstra_files::Error;
use cepstra_options::{Value, choice};

pub use self::ark::ArkReader;
pub(crate) use self::ark::read_matrix;
pub use self::htk::HtkHeader;
pub use self::index::ArchiveIndex;
pub use self::lookup::features_of;
pub use self::read::{FeatureFile, FeatureReader, read_features};
pub use self::script::ScriptWriter;
pub(crate) use self::signs::archive_format;
pub use self::write::{FeatureWriter, WriteOptions, write_features};

/// One utterance of a feature file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct StoredFeatures {
    /// Its key; empty unless the file is an archive.
    pub key: String,
    /// Its values in `f64`, which holds `f32` exactly.
    pub features: Features<f64>,
    /// The precision that the file has them in. Text counts as `f64`.
    pub precision: Precision,
}

impl StoredFeatures {
    fn new(features: Features<f64>, precision: Precision) -> Self {
        Self { key: String::new(), features, precision }
    }
}

choice! {
    /// A sample type, as a value.
    pub enum Precision {
        /// 32-bit floats.
        F32 = "f32",
        /// 64-bit floats.
        F64 = "f64",
    }
}

choice! {
    /// A format of feature files.
    pub enum Format {
        /// NumPy's array, frames × values, in the features' own precision.
        Npy = "npy",
        /// One frame per line with no header, in the shortest digits that read back exactly.
        Csv = "csv",
        /// HTK's parameter file: big-endian f32.
        Htk = "htk",
        /// Kaldi's binary archive, in the features' own precision.
        Ark = "ark",
        /// Kaldi's text archive.
        ArkText = "ark-text",
        /// Sphinx's file: a count of values, then little-endian f32.
        Mfc = "mfc",
    }
}

impl Format {
    /// The usual extension of a file.
    pub fn extension(self) -> &'static str {
        if self.is_archive() { "ark" } else { self.name() }
    }

    /// Whether one file holds many utterances.
    pub fn is_archive(self) -> bool {
        matches!(self, Self::Ark | Self::ArkText)
    }

    /// The format that a path's extension names.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        let extension = path.as_ref().extension()?;
        Self::ALL.iter().copied().find(|format| extension.eq_ignore_ascii_case(format.extension()))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let unknown = |names| Error::content(format_args!("unknown format `{name}`; use {names}"));
        Self::read(name.as_ref()).map_err(unknown)
    }
}
