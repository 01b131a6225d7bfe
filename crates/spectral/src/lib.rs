//! Spectral estimators for speech frames: the periodogram, linear prediction, MVDR, their warped
//! forms, and wavelet packets.
//!
//! ```
//! use cepstra_spectral::MvdrConfig;
//!
//! let frame: Vec<f64> = (0..256).map(|n| (0.2 * f64::from(n)).sin()).collect();
//! let mut mvdr = MvdrConfig::new(60).warp(0.4595).build::<f64>(frame.len())?;
//! let mut envelope = vec![0.0; mvdr.output_len()];
//! mvdr.process(&frame, &mut envelope)?;
//! # Ok::<(), cepstra_spectral::Error>(())
//! ```
//!
//! Frames come in already windowed. The parts of the all-pole estimators are public too, and join
//! with [`Transform::then`]; between them values stay in `f64`, whatever the sample type.

mod all_pass;
mod all_pole;
mod autocorrelation;
mod band_autocorrelation;
mod envelope;
mod lag_shaping;
mod levinson;
mod peak_scaling;
mod periodogram;
mod shape;
mod step_up;
mod warped_autocorrelation;
mod wavelet;

pub use all_pass::AllPass;
pub use all_pole::{AllPoleConfig, Axis, Envelope, LpConfig, MvdrConfig, Warp};
pub use autocorrelation::{HIGHEST_ORDER, autocorrelation};
pub use band_autocorrelation::{Extension, band_autocorrelation};
pub use cepstra_core::{Error, Result, Sample, Transform, Window};
pub use envelope::{lp_envelope, mvdr_envelope};
pub use lag_shaping::LagWindow;
pub use levinson::Levinson;
pub use periodogram::{FftSize, PeriodogramConfig};
pub use shape::SpectralShape;
pub use warped_autocorrelation::warped_autocorrelation;
pub use wavelet::{BandRange, Wavelet, WaveletPacketConfig};

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
