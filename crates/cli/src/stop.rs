use std::io;

/// Why the command stopped, which decides its exit status.
pub enum Stop {
    /// The call was wrong, and nothing was done.
    WrongCall(anyhow::Error),
    /// The work could not go on.
    Broken(anyhow::Error),
    /// Some inputs failed, and each was reported.
    InputsFailed,
    /// A search found no match, and has said so.
    NoMatch,
}

impl<E: Into<anyhow::Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Broken(error.into())
    }
}

impl Stop {
    pub fn wrong_call(error: impl Into<anyhow::Error>) -> Self {
        Self::WrongCall(error.into())
    }

    pub fn of(error: cepstra_corpus::Error) -> Self {
        match error.io_kind() {
            Some(kind @ io::ErrorKind::BrokenPipe) => io::Error::from(kind).into(),
            _ if error.is_wrong_call() => Self::WrongCall(error.into()),
            _ => error.into(),
        }
    }

    pub fn of_report(error: cepstra_report::Error) -> Self {
        if error.is_wrong_call() { Self::WrongCall(error.into()) } else { error.into() }
    }
}
