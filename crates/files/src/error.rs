use std::fmt::Display;
use std::path::{Path, PathBuf};

/// The result of reading or writing a file.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a file could not be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The content is damaged, or is not what it should be.
    #[error("{message}")]
    #[non_exhaustive]
    Content {
        /// What is wrong with it.
        message: String,
    },
    /// The audio is sound, but in a codec that cepstra lacks.
    #[error("{codec} audio is not supported; convert it first: {command}")]
    #[non_exhaustive]
    Codec {
        /// The codec's name.
        codec: String,
        /// A command that converts it.
        command: &'static str,
    },
    /// The mean of the channels is nearly silent, though they are not.
    #[error(
        "the channels cancel each other, so their mean is nearly silent; pick one with \
         `Options::channel`"
    )]
    Cancelling,
    /// A configuration or a sample was refused.
    #[error(transparent)]
    Features(#[from] cepstra_core::Error),
    /// One of the others, in a named file.
    #[error("{}: {error}", path.display())]
    #[non_exhaustive]
    InFile {
        /// The file.
        path: PathBuf,
        /// What went wrong there.
        error: Box<Error>,
    },
}

impl Error {
    /// What went wrong, without the files that it went wrong in.
    pub fn innermost(&self) -> &Self {
        match self {
            Self::InFile { error, .. } => error.innermost(),
            other => other,
        }
    }

    /// The system's reason, if it was the system that refused.
    pub fn io_kind(&self) -> Option<std::io::ErrorKind> {
        match self.innermost() {
            Self::Io(error) => Some(error.kind()),
            Self::Features(cepstra_core::Error::Memory { .. }) => {
                Some(std::io::ErrorKind::OutOfMemory)
            }
            _ => None,
        }
    }

    /// The same error, as one in the file at `path`.
    #[must_use]
    pub fn in_file(self, path: &Path) -> Self {
        Self::InFile { path: path.to_owned(), error: Box::new(self) }
    }

    /// An [`Error::Content`].
    pub fn content(message: impl Display) -> Self {
        Self::Content { message: message.to_string() }
    }

    /// The same, for a line of text.
    pub fn at_line(number: usize, message: impl Display) -> Self {
        Self::content(format_args!("line {number}: {message}"))
    }

    /// An [`Error::Codec`] for audio that ffmpeg converts.
    pub fn codec(codec: impl Display) -> Self {
        Self::codec_of("ffmpeg -i INPUT OUTPUT.wav", codec)
    }

    /// An [`Error::Codec`] for audio that `command` converts.
    pub fn codec_of(command: &'static str, codec: impl Display) -> Self {
        Self::Codec { codec: codec.to_string(), command }
    }
}

/// Runs `work`, and names `path` in its error.
pub fn in_file<T>(path: &Path, work: impl FnOnce() -> Result<T>) -> Result<T> {
    work().map_err(|error| error.in_file(path))
}

/// Returns a [`Error::Content`] unless the condition holds.
#[macro_export]
macro_rules! require {
    ($holds:expr, $($message:tt)+) => {
        match $holds {
            true => {}
            false => return Err($crate::Error::content(format_args!($($message)+))),
        }
    };
}
