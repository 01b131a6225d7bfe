//! Speech features from one configuration. This crate joins the DSP crates into one pipeline:
//! framing → spectrum → bank → compression → cepstra → post-processing. Further analyses, such as
//! pitch, can be joined to its frames: see [`Config::join`].
//!
//! ```
//! use cepstra_features::{Extractor, Preset};
//!
//! let samples = vec![0.0_f32; 16_000];
//! let mut extractor = Extractor::new(&Preset::Mfcc.config(), 16_000)?;
//! let features = extractor.extract(&samples)?;
//! assert_eq!((features.frame_count(), features.values_per_frame()), (98, 13));
//!
//! let mut stream = extractor.stream()?;
//! let mut streamed = Vec::new();
//! for chunk in samples.chunks(160) {
//!     stream.push(chunk, |frame| streamed.extend_from_slice(frame))?;
//! }
//! stream.finish(|frame| streamed.extend_from_slice(frame));
//! assert_eq!(streamed, features.as_slice());
//! # Ok::<(), cepstra_features::Error>(())
//! ```

mod assemble;
mod columns;
mod config;
mod extractor;
mod orders;
mod presets;
pub mod rates;
mod stream;

pub use cepstra_core::{Auto, Error, Features, Isa, Length, Resampler, Result, Sample, Transform};
pub use config::{
    BandFilter, Bank, Cepstra, Compression, Config, Level, Measure, MeasuresConfig, Pitch,
    PlpConfig, Spectrum, Tap,
};
pub use extractor::{Extractor, ExtractorBuilder};
pub use orders::OrderSweep;
pub use presets::Preset;
pub use stream::Stream;
pub use {
    cepstra_cepstrum as cepstrum, cepstra_core as engine, cepstra_energy as energy,
    cepstra_filterbank as filterbank, cepstra_pitch as pitch, cepstra_spectral as spectral,
};

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
