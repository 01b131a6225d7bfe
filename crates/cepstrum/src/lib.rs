//! From band energies to cepstra, with steps against noise, and what follows: deltas,
//! normalisation and splicing.
//!
//! ```
//! use cepstra_cepstrum::{DctConfig, DeltaConfig, LogConfig};
//!
//! let bands = vec![0.5_f32; 100 * 24];
//! let mut to_cepstra = LogConfig::default().build(24)?.then(DctConfig::new(13).build(24)?)?;
//! let features = DeltaConfig::new(2).build(13)?.apply(&to_cepstra.apply(&bands)?)?;
//! assert_eq!((features.frame_count(), features.values_per_frame()), (100, 39));
//! # Ok::<(), cepstra_cepstrum::Error>(())
//! ```

mod affine;
mod arma;
mod cepstra;
mod compression;
mod deltas;
mod denoise;
mod dynamic_range;
mod gains;
mod mean_power;
mod medium_time;
mod minimum;
mod normalise;
mod pad;
mod pcen;
mod predictor;
mod projection;
mod rasta;
mod spared;
mod splice;
mod statistics;
mod suppress;

pub use affine::AffineConfig;
pub use arma::ArmaConfig;
pub use cepstra::{C0, DctConfig, bands_and_c0};
pub use cepstra_core::{Auto, DctScaling, Error, Features, Result, Sample, Sequence, Transform};
pub use compression::{LogConfig, LogUnit, PowerLawConfig};
pub use deltas::{DeltaConfig, DeltaRule};
pub use denoise::DenoiseConfig;
pub use mean_power::MeanPowerConfig;
pub use medium_time::MediumTimeConfig;
pub use normalise::{Moments, NormaliseConfig, Scope};
pub use pad::PadConfig;
pub use pcen::PcenConfig;
pub use predictor::PredictorCepstraConfig;
pub use projection::ProjectionConfig;
pub use rasta::RastaConfig;
pub use splice::{SpliceConfig, SplicePadding};
pub use statistics::Statistics;
pub use suppress::SuppressConfig;

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
