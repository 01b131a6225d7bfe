/// The result of building or running a front-end.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call was refused, in the classes that a caller treats apart.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// The preset, the configuration or the sample rate cannot be used.
    #[error("{0}")]
    Config(String),
    /// A sample is not finite, or is far outside [−1, 1).
    #[error("{0}")]
    Sample(String),
    /// The system refused memory.
    #[error("{0}")]
    Memory(String),
}

impl From<cepstra_features::Error> for Error {
    fn from(error: cepstra_features::Error) -> Self {
        use cepstra_features::Error::{Memory, Sample};
        match error {
            Sample { value, .. } if value.is_finite() => Self::Sample(format!(
                "{error}; floats lie in [-1, 1), so divide 16-bit values by 32768 or pass them as integers"
            )),
            Sample { .. } => Self::Sample(error.to_string()),
            Memory { .. } => Self::Memory(error.to_string()),
            _ => Self::Config(error.to_string()),
        }
    }
}
