//! Files for cepstra: audio in, features out and back in, lists of recordings, and the
//! configuration files of models, Kaldi, HTK and Sphinx. It offers all of `cepstra-audio` and
//! `cepstra-lists` too.
//!
//! ```
//! use cepstra_features::{Extractor, Preset};
//! use cepstra_io::{Format, WriteOptions};
//!
//! let audio = cepstra_io::load::<f32>("../../samples/synthetic-speech.wav")?;
//! let mut extractor = Extractor::new(&Preset::Mfcc.config(), audio.sample_rate)?;
//! let features = extractor.extract(&audio.samples)?;
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("talk.npy");
//! cepstra_io::write_features(&path, &features, &WriteOptions::new(Format::Npy))?;
//! let file = cepstra_io::read_features(&path)?;
//! assert_eq!(file.utterances[0].features.values_per_frame(), 13);
//! # Ok::<(), cepstra_io::Error>(())
//! ```

mod atomic;
mod entry_audio;
mod facts;
mod features;
pub mod front_ends;
mod options;
mod replacing;
mod toolkits;

pub use cepstra_audio::*;
pub use cepstra_files::temporary::in_temporary_folder;
pub use cepstra_lists::*;

pub use self::atomic::{AtomicFile, is_still_at, save};
pub use self::entry_audio::{load_entry, open_source, select_span};
pub use self::facts::{Facts, describe};
pub use self::features::{
    ArchiveIndex, ArkReader, FeatureFile, FeatureReader, FeatureWriter, Format, HtkHeader,
    Precision, ScriptWriter, StoredFeatures, WriteOptions, features_of, read_features,
    write_features,
};
pub use self::options::audio::{AudioOptions, RawEncoding};
pub use self::options::front_end::{Cmvn, FrontEndOptions, Windows};
pub use self::options::run::{CmvnScope, RunOptions};
pub use self::replacing::{OutputKind, check_spared};
pub use self::toolkits::{
    LoadedConfig, apply_statistics, parse_config, parse_own_config, read_config,
};

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
