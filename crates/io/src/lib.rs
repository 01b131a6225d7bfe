//! Files for cepstra: audio in, features out and back in, lists of recordings, and the
//! configuration files of models, Kaldi, HTK and Sphinx.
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
mod audio;
mod bytes;
mod entry_audio;
mod error;
mod features;
mod gzip;
mod limits;
mod lists;
mod replacing;
mod temporary;
mod text;
mod toolkits;

pub use atomic::AtomicFile;
#[doc(hidden)]
pub use atomic::is_still_at;
pub use audio::{
    Audio, AudioInfo, AudioReader, Channel, Corrections, LengthFrom, RawFormat, ReadOptions,
    is_audio, load, load_with, resample,
};
pub use cepstra_features::Resampler;
pub use entry_audio::load_entry;
pub use error::{Error, Result};
pub use features::{
    ArchiveIndex, ArkReader, FeatureFile, FeatureReader, FeatureWriter, Format, HtkHeader,
    Precision, ScriptWriter, StoredFeatures, WriteOptions, read_features, write_features,
};
pub use lists::{
    Entry, KaldiTable, ListOptions, Listing, Source, Span, TarMember, TarReader, TimeUnit,
    read_kaldi_script, read_list, read_manifest, read_utt2spk, read_wav_scp,
};
#[doc(hidden)]
pub use lists::{kinds, naming};
pub use replacing::OutputKind;
#[doc(hidden)]
pub use temporary::in_temporary_folder;
#[doc(hidden)]
pub use toolkits::parse_own_config;
pub use toolkits::{LoadedConfig, apply_statistics, parse_config, read_config};

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
