use std::fmt::Display;
use std::io;

/// The result of drawing or saving.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be drawn or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// What was asked for cannot be done.
    #[error("{message}")]
    #[non_exhaustive]
    Refused {
        /// What is wrong, and what to do.
        message: String,
    },
    /// A recording could not be read, or a file could not be written.
    #[error(transparent)]
    File(#[from] cepstra_io::Error),
    /// The figure could not be made.
    #[error("cannot draw: {message}")]
    #[non_exhaustive]
    Drawing {
        /// What went wrong.
        message: String,
    },
}

impl Error {
    /// Whether the call was at fault, and not a recording or the system.
    pub fn is_wrong_call(&self) -> bool {
        matches!(self, Self::Refused { .. })
    }

    /// The system's reason, if it was the system that refused.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        if let Self::File(error) = self { error.io_kind() } else { None }
    }

    pub(crate) fn refused(message: impl Display) -> Self {
        Self::Refused { message: message.to_string() }
    }

    pub(crate) fn drawing(message: impl Display) -> Self {
        Self::Drawing { message: message.to_string() }
    }

    /// The system's refusal, with the path that it is about.
    pub(crate) fn at(path: &std::path::Path, error: io::Error) -> Self {
        Self::File(io::Error::new(error.kind(), format!("{}: {error}", path.display())).into())
    }
}

impl From<cepstra_features::Error> for Error {
    fn from(error: cepstra_features::Error) -> Self {
        Self::refused(error)
    }
}
