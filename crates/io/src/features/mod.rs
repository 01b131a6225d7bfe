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
use serde::{Deserialize, Serialize};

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

/// A sample type, as a value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Precision {
    /// `f32`.
    F32,
    /// `f64`.
    F64,
}

/// A format of feature files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// NumPy's array, frames × values, in the features' own precision.
    Npy,
    /// One frame per line with no header, in the shortest digits that read back exactly.
    Csv,
    /// HTK's parameter file: big-endian `f32`.
    Htk,
    /// Kaldi's binary archive, in the features' own precision.
    Ark,
    /// Kaldi's text archive.
    ArkText,
    /// Sphinx's file: a count of values, then little-endian `f32`.
    Mfc,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Npy, Self::Csv, Self::Htk, Self::Ark, Self::ArkText, Self::Mfc];

    /// The name that the command uses.
    pub fn name(self) -> &'static str {
        match self {
            Self::Npy => "npy",
            Self::Csv => "csv",
            Self::Htk => "htk",
            Self::Ark => "ark",
            Self::ArkText => "ark-text",
            Self::Mfc => "mfc",
        }
    }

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
        Self::ALL
            .iter()
            .copied()
            .find(|format| name.eq_ignore_ascii_case(format.name()))
            .ok_or_else(|| {
                let names: Vec<_> = Self::ALL.iter().map(|format| format.name()).collect();
                Error::content(format_args!(
                    "unknown format `{name}`; use one of {}",
                    names.join(", ")
                ))
            })
    }
}
