/// Why no search could be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The sample rate cannot be analysed, or the system refuses the memory for the search.
    #[error(transparent)]
    Recording(#[from] cepstra_features::Error),
    /// The recording or the features hold too little to tell one front-end from another.
    #[error("{0}")]
    CannotTell(String),
    /// A feature is NaN or infinite.
    #[error("the features hold {value} in row {row}, column {column}; all values must be finite")]
    NotFinite {
        /// The first such value.
        value: f64,
        /// Its row, from 0.
        row: usize,
        /// Its column, from 0.
        column: usize,
    },
    /// The time limit came before any configuration came near.
    #[error("no configuration came near within the time limit; allow more time")]
    OutOfTime,
    /// The system would not start the threads.
    #[error("cannot start the threads: {0}")]
    Threads(String),
    /// [`Progress::should_stop`](crate::Progress::should_stop) was true.
    #[error("the search was interrupted")]
    Interrupted,
}

impl Error {
    pub(crate) fn needs_speech(reason: impl std::fmt::Display) -> Self {
        Self::CannotTell(format!("{reason}; use a few seconds of speech"))
    }
}

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;
