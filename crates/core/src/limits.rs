//! Limits on sizes. They lie far above real use, and keep a typing slip from exhausting memory.

use std::ops::RangeInclusive;

/// Sample rates, in Hz.
pub const SAMPLE_RATE: RangeInclusive<u32> = 100..=768_000;
/// The longest frame, hop or FFT, in samples.
pub const FRAME_SAMPLES: usize = 65_536;
/// The longest fixed duration, in samples.
pub const DURATION: usize = 1 << 27;
/// The most values in one frame at any stage.
pub const FRAME_VALUES: usize = 4 * FRAME_SAMPLES;
/// The most weights in a filterbank or any other matrix.
pub const MATRIX_WEIGHTS: usize = 1 << 24;
/// The largest sample after scaling. The power of a longest frame of these still fits in `f32`.
pub const AMPLITUDE: f64 = 1e12;
