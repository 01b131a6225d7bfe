//! Range checks for parameters. NaN fails every one.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::sample_range::check_samples;
use crate::{Error, Isa, Result, Sample, limits};

/// Requires a whole number to lie in `range`.
pub fn count<N: PartialOrd + Display>(
    name: &str,
    value: N,
    range: RangeInclusive<N>,
) -> Result<()> {
    require(range.contains(&value), name, &value, || {
        format!("it must be from {} to {}", range.start(), range.end())
    })
}

/// Makes room for `more` values, where growing the vector would end the program if it failed.
pub fn room<T>(what: &'static str, values: &mut Vec<T>, more: usize) -> Result<()> {
    values.try_reserve(more).map_err(|_| {
        let len = values.len().saturating_add(more);
        Error::Memory { what, bytes: (len as u64).saturating_mul(size_of::<T>() as u64) }
    })
}

/// Requires the system to grant the `bytes` that `threads` are about to take in many small parts,
/// any of which would end the program if it were refused. None of them may be at work yet.
pub fn headroom(what: &'static str, bytes: usize, threads: usize) -> Result<()> {
    /// glibc grows each thread's heap by this much, and needs twice as much to align it.
    const PIECE: usize = 64 << 20;
    let unused = bytes.min(threads * PIECE) + 2 * PIECE + threads * (4 << 20);
    let bytes = bytes.saturating_add(unused);
    // The pieces are never written to, so they cost only their addresses.
    let piece = |start: usize| {
        let mut piece = Vec::<u8>::new();
        piece.try_reserve_exact(PIECE.min(bytes - start)).map(|()| std::hint::black_box(piece))
    };
    let pieces: Result<Vec<_>, _> = (0..bytes).step_by(PIECE).map(piece).collect();
    pieces.map(drop).map_err(|_| Error::Memory { what, bytes: bytes as u64 })
}

/// Requires a real number to lie in `range`.
pub fn number(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<()> {
    require(range.contains(&value), name, readable(value), || {
        format!("it must be from {} to {}", readable(*range.start()), readable(*range.end()))
    })
}

/// Requires a floor that is a normal number in `f32`, so that its logarithm is finite.
pub fn floor(name: &str, value: f64) -> Result<()> {
    number(name, value, f64::from(f32::MIN_POSITIVE)..=1e30)
}

/// Requires a number of values per frame within [`limits::FRAME_VALUES`].
pub fn values_per_frame(name: &str, len: usize) -> Result<()> {
    count(name, len, 1..=limits::FRAME_VALUES)
}

/// Requires an FFT that holds a frame of `frame_length` samples, within [`limits::FRAME_SAMPLES`].
pub fn fft_size(size: usize, frame_length: usize) -> Result<()> {
    require((frame_length..=limits::FRAME_SAMPLES).contains(&size), "fft_size", size, || {
        format!("it must be from the frame's {frame_length} samples to {}", limits::FRAME_SAMPLES)
    })
}

/// Requires a sample rate within [`limits::SAMPLE_RATE`].
pub fn sample_rate(rate: u32) -> Result<()> {
    count("sample rate", rate, limits::SAMPLE_RATE)
}

/// Requires every sample to be finite and within [`limits::AMPLITUDE`].
pub fn samples<T: Sample>(samples: &[T]) -> Result<()> {
    check_samples(Isa::best(), samples, T::of(limits::AMPLITUDE), 0)
}

/// Requires every sample to be within ±`limit`. `start` is the position of the first in its signal.
pub fn samples_within<T: Sample>(samples: &[T], limit: T, start: u64) -> Result<()> {
    check_samples(Isa::best(), samples, limit, start)
}

/// Requires every value to be finite.
pub fn finite<T: Sample>(values: &[T]) -> Result<()> {
    check_samples(Isa::best(), values, T::max_value(), 0)
}

/// Requires `holds`, and otherwise blames the parameter `name`.
pub fn require<D: Display>(
    holds: bool,
    name: &str,
    value: impl Display,
    allowed: impl FnOnce() -> D,
) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::parameter(name, value, allowed())) }
}

fn readable(value: f64) -> impl Display {
    std::fmt::from_fn(move |f| {
        if value == 0.0 || (1e-4..1e7).contains(&value.abs()) {
            write!(f, "{value}")
        } else {
            write!(f, "{value:e}")
        }
    })
}
