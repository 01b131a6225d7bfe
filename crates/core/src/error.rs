use std::fmt::Display;

/// The result of anything that builds or runs a stage.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a stage could not be built, or refused its input.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter has a value that cannot work.
    #[error("{name} = {value} is not allowed: {allowed}")]
    #[non_exhaustive]
    Parameter {
        /// The parameter's key in a configuration.
        name: String,
        /// The value that it has.
        value: String,
        /// What it may be, or why it may not be this.
        allowed: String,
    },
    /// The front-end cannot run at this sample rate.
    #[error("cannot run at {rate} Hz: {reason}; resample to {suggested} Hz")]
    #[non_exhaustive]
    SampleRate {
        /// The rate that was asked for.
        rate: u32,
        /// A rate that works.
        suggested: u32,
        /// What rules the rate out.
        reason: String,
    },
    /// An input value is NaN, infinite, or so large that its power would overflow.
    #[error("sample {position} is {value:e}: samples must be {}", allowed_size(*value, *limit))]
    #[non_exhaustive]
    Sample {
        /// The index of the value, counted from the start of the signal or slice.
        position: u64,
        /// The value.
        value: f64,
        /// The largest magnitude allowed.
        limit: f64,
    },
    /// A slice, or the stage before, has the wrong length.
    #[error("{what} has {found} values, but needs {expected}")]
    #[non_exhaustive]
    Length {
        /// What was measured.
        what: &'static str,
        /// The length that it has.
        found: usize,
        /// The length that it needs.
        expected: String,
    },
    /// A stream was asked for, but one step must see the whole clip.
    #[error("cannot stream: {step} needs the whole clip")]
    #[non_exhaustive]
    NeedsWholeClip {
        /// The step's name.
        step: &'static str,
    },
    /// Sizes that are allowed one by one need more memory together than the system gives.
    #[error("{what} need {} of memory, which the system refuses", size(*bytes))]
    #[non_exhaustive]
    Memory {
        /// What the memory was for.
        what: &'static str,
        /// How much was needed.
        bytes: u64,
    },
    /// A configuration cannot be read, or has steps that do not go together.
    #[error("{message}")]
    #[non_exhaustive]
    Config {
        /// What is wrong with it.
        message: String,
    },
}

fn allowed_size(value: f64, limit: f64) -> String {
    if value.is_finite() { format!("at most {:e} in size", limit as f32) } else { "finite".into() }
}

impl Error {
    /// An error for the parameter `name`.
    pub fn parameter(name: &str, value: impl Display, allowed: impl Display) -> Self {
        Self::Parameter {
            name: name.into(),
            value: value.to_string(),
            allowed: allowed.to_string(),
        }
    }

    /// An error for a configuration as a whole.
    pub fn config(message: impl Display) -> Self {
        Self::Config { message: message.to_string() }
    }

    /// An error for a sample rate that `reason` rules out.
    pub fn sample_rate(rate: u32, suggested: u32, reason: impl Display) -> Self {
        Self::SampleRate { rate, suggested, reason: reason.to_string() }
    }

    /// An error for something of the wrong length.
    pub fn length(what: &'static str, found: usize, expected: impl Display) -> Self {
        Self::Length { what, found, expected: expected.to_string() }
    }

    /// Puts a configuration section before a parameter's name, unless it already has one.
    #[must_use]
    pub fn within(mut self, section: &str) -> Self {
        if let Self::Parameter { name, .. } = &mut self
            && !name.contains('.')
        {
            *name = format!("{section}.{name}");
        }
        self
    }
}

fn size(bytes: u64) -> String {
    match bytes {
        1_000_000_000.. => format!("{:.1} GB", bytes as f64 / 1e9),
        1_000_000.. => format!("{} MB", bytes.div_ceil(1_000_000)),
        _ => format!("{} kB", bytes.div_ceil(1000)),
    }
}
