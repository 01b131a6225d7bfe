//! Range checks for parameters. NaN fails every one.

use std::fmt::Display;
use std::ops::RangeInclusive;

use crate::{Error, Result, limits};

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
pub fn frame_len(name: &str, len: usize) -> Result<()> {
    count(name, len, 1..=limits::FRAME_VALUES)
}

/// Requires a sample rate within [`limits::SAMPLE_RATE`].
pub fn sample_rate(rate: u32) -> Result<()> {
    count("sample rate", rate, limits::SAMPLE_RATE)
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
