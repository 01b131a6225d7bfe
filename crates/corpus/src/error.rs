use std::fmt::Display;
use std::io;

/// The result of a job.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a job stopped. An utterance that fails does not stop it; see [`Summary`](crate::Summary).
///
/// A message names one of the [`Options`](crate::Options) as in `Options::resume`.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The options or the inputs cannot work together.
    #[error("{message}")]
    #[non_exhaustive]
    Refused {
        /// What is wrong, and what to do.
        message: String,
    },
    /// The output holds other work, which was left as it is.
    #[error("{message}")]
    #[non_exhaustive]
    Conflict {
        /// How the work differs.
        message: String,
    },
    /// The front-end cannot be built.
    #[error(transparent)]
    FrontEnd(#[from] cepstra_features::Error),
    /// A list could not be read, or an output cannot have its name.
    #[error(transparent)]
    Input(cepstra_io::Error),
    /// [`Progress::should_stop`](crate::Progress::should_stop) said so.
    #[error("the job was stopped; `Options::resume` will finish it")]
    Interrupted,
    /// The work began and could not go on, as when the disk is full.
    #[error("{}{error}", context.as_ref().map(|text| format!("{text}: ")).unwrap_or_default())]
    #[non_exhaustive]
    Work {
        /// What was being done.
        context: Option<String>,
        /// What went wrong.
        error: cepstra_io::Error,
    },
}

impl Error {
    /// Whether the call was at fault, and not the system.
    pub fn is_wrong_call(&self) -> bool {
        !matches!(self, Self::Work { .. } | Self::Interrupted)
    }

    /// The system's reason, if it was the system that refused.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        match self {
            Self::Input(error) | Self::Work { error, .. } => error.io_kind(),
            _ => None,
        }
    }

    pub(crate) fn refused(message: impl Display) -> Self {
        Self::Refused { message: message.to_string() }
    }

    pub(crate) fn conflict(message: impl Display) -> Self {
        Self::Conflict { message: message.to_string() }
    }

    /// The same error, if it arose before any work.
    pub(crate) fn while_planning(self) -> Self {
        match self {
            Self::Work { context: None, error } => Self::Input(error),
            other => other,
        }
    }
}

impl From<cepstra_io::Error> for Error {
    fn from(error: cepstra_io::Error) -> Self {
        Self::Work { context: None, error }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        cepstra_io::Error::from(error).into()
    }
}

pub(crate) trait During<T> {
    /// Puts what was being done before the system's error.
    fn during(self, work: impl Display) -> Result<T>;
}

impl<T, E: Into<Error>> During<T> for Result<T, E> {
    fn during(self, work: impl Display) -> Result<T> {
        self.map_err(|error| match error.into() {
            Error::Work { context, error } => {
                let inner = context.map(|text| format!(": {text}")).unwrap_or_default();
                Error::Work { context: Some(format!("{work}{inner}")), error }
            }
            other => other,
        })
    }
}

/// Returns an [`Error::Refused`].
macro_rules! refuse {
    ($($message:tt)+) => {
        return Err($crate::error::Error::refused(format_args!($($message)+)))
    };
}

/// Returns an [`Error::Refused`] unless the condition holds.
macro_rules! require {
    ($holds:expr, $($message:tt)+) => {
        match $holds {
            true => {}
            false => $crate::error::refuse!($($message)+),
        }
    };
}

pub(crate) use {refuse, require};
