use std::{fmt, io};

/// The result of a comparison.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a comparison stopped.
///
/// A message names one of the [`Options`](crate::Options) as in `Options::folds`.
#[derive(Debug)]
pub struct Error {
    cause: anyhow::Error,
    is_wrong_call: bool,
}

impl Error {
    /// Whether the call or its lists were at fault, and not a recording or the system.
    pub fn is_wrong_call(&self) -> bool {
        self.is_wrong_call
    }

    /// The system's reason, if it was the system that refused.
    pub fn io_kind(&self) -> Option<io::ErrorKind> {
        self.cause.chain().find_map(|cause| {
            if let Some(cepstra_features::Error::Memory { .. }) = cause.downcast_ref() {
                return Some(io::ErrorKind::OutOfMemory);
            }
            let of_corpus = cause.downcast_ref().and_then(cepstra_corpus::Error::io_kind);
            let of_io = cause.downcast_ref().and_then(cepstra_io::Error::io_kind);
            of_corpus.or(of_io).or(cause.downcast_ref().map(io::Error::kind))
        })
    }

    pub(crate) fn wrong_call(cause: anyhow::Error) -> Self {
        Self { cause, is_wrong_call: true }
    }

    pub(crate) fn failed(cause: anyhow::Error) -> Self {
        Self { cause, is_wrong_call: false }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:#}", self.cause)
    }
}

impl std::error::Error for Error {}
