//! The engine under every cepstra front-end: framing, windows, FFT, DCT, and the driver that runs
//! stages with one frame per SIMD lane.
//!
//! Each crate of the workspace builds one of two things from a configuration:
//!
//! - a [`Transform`], which maps each frame to another (a window, a spectrum, a filterbank);
//! - a [`Sequence`], which looks across frames (deltas, normalisation).
//!
//! Both run on plain slices and join with `then`. A [`Pipeline`] puts a signal through them.
//!
//! ```
//! use cepstra_core::{FftOutput, Window, fft};
//!
//! let mut power = Window::Hann.build::<f32>(400)?.then(fft(400, 512, FftOutput::Power)?)?;
//! let mut spectrum = vec![0.0; power.output_len()];
//! power.process(&[0.5; 400], &mut spectrum)?;
//! assert!(spectrum[0] > spectrum[1]);
//! # Ok::<(), cepstra_core::Error>(())
//! ```

mod auto;
mod block;
pub mod check;
mod conditioner;
pub mod context;
mod dct;
mod error;
mod extent;
mod features;
mod fft;
mod frame_buffer;
mod frame_shaping;
mod framing;
mod length;
pub mod limits;
mod matrix;
mod once;
mod period;
mod pipeline;
mod resample;
mod sample;
mod sample_range;
#[cfg(feature = "schema")]
mod schema;
mod sequence;
mod shape;
mod signal;
pub mod simd;
mod stage;
mod subband;
mod transform;
mod transpose;
mod window;

pub use auto::Auto;
pub use block::{Block, Note};
pub use dct::{DctScaling, dct};
pub use error::{Error, Result};
pub use features::Features;
pub use fft::{FftOutput, PowerScaling, fft, scaled_fft};
pub use framing::{Edges, FrameConfig, Framing, Padding};
pub use length::{Length, Rounding};
pub use matrix::Matrix;
pub use period::SamplePeriod;
pub use pipeline::{Pipeline, PipelineBuilder};
pub use resample::Resampler;
pub use sample::Sample;
pub use sequence::{ClipStage, Sequence, SequenceStage};
pub use shape::Shape;
pub use signal::{Overflow, SignalConfig};
pub use simd::Isa;
pub use stage::Stage;
pub use subband::{BandEnergy, BandPass, BandPassFilters, Reach};
pub use transform::{Emit, Transform};
pub use window::Window;

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
