//! The library's errors as Python's exceptions, with the same messages.

use std::cell::Cell;
use std::fmt::Display;

use pyo3::exceptions::{PyMemoryError, PyTimeoutError, PyValueError};
use pyo3::prelude::*;

pyo3::create_exception!(
    cepstra,
    SampleRateError,
    PyValueError,
    "The front-end cannot run at this rate. `suggested_rate` is one at which it can."
);

/// The advice for samples that are too large.
pub const SIXTEEN_BITS: &str =
    "if they are 16-bit values, divide them by 32768, or pass them as int16";

pub trait Raise<T> {
    fn raise(self) -> PyResult<T>;
}

impl<T> Raise<T> for cepstra_features::Result<T> {
    fn raise(self) -> PyResult<T> {
        self.map_err(|error| match error {
            cepstra_features::Error::SampleRate { suggested, .. } => Python::attach(|py| {
                let exception = SampleRateError::new_err(error.to_string());
                exception.value(py).setattr("suggested_rate", suggested).err().unwrap_or(exception)
            }),
            cepstra_features::Error::Sample { value, .. } if value.is_finite() => {
                PyValueError::new_err(format!("{error}; {SIXTEEN_BITS}"))
            }
            cepstra_features::Error::Memory { .. } => PyMemoryError::new_err(error.to_string()),
            _ => PyValueError::new_err(error.to_string()),
        })
    }
}

impl<T> Raise<T> for cepstra_io::Result<T> {
    fn raise(self) -> PyResult<T> {
        self.map_err(|error| of_kind(error.io_kind(), &error))
    }
}

impl<T> Raise<T> for cepstra_corpus::Result<T> {
    fn raise(self) -> PyResult<T> {
        self.or_else(|error| match (error.io_kind(), error) {
            (_, cepstra_corpus::Error::FrontEnd(error)) => Err(error).raise(),
            (kind, error) => Err(of_kind(kind, &error)),
        })
    }
}

impl<T> Raise<T> for cepstra_experiment::Result<T> {
    fn raise(self) -> PyResult<T> {
        self.map_err(|error| of_kind(error.io_kind(), &error))
    }
}

impl<T> Raise<T> for cepstra_matching::Result<T> {
    fn raise(self) -> PyResult<T> {
        self.or_else(|error| match error {
            cepstra_matching::Error::Recording(error) => Err(error).raise(),
            cepstra_matching::Error::OutOfTime => Err(PyTimeoutError::new_err(error.to_string())),
            _ => Err(PyValueError::new_err(error.to_string())),
        })
    }
}

impl<T> Raise<T> for cepstra_report::Result<T> {
    fn raise(self) -> PyResult<T> {
        self.map_err(|error| of_kind(error.io_kind(), &error))
    }
}

/// The system's refusal is a `MemoryError`, or an `OSError` of the subclass that its kind picks.
fn of_kind(kind: Option<std::io::ErrorKind>, error: &dyn std::error::Error) -> PyErr {
    match kind {
        Some(kind) => std::io::Error::new(kind, as_keywords(error)).into(),
        None => PyValueError::new_err(as_keywords(error)),
    }
}

thread_local! {
    static SERVES_FLAGS: Cell<bool> = const { Cell::new(false) };
}

/// Says whether this thread works for the Dask job's command line, whose user typed flags.
#[pyfunction]
pub fn serve_flags(is_so: bool) {
    SERVES_FLAGS.set(is_so);
}

/// A library's message, with its options as keywords.
pub fn as_keywords(message: impl Display) -> String {
    if SERVES_FLAGS.get() {
        return cepstra_cli::as_flags(&message.to_string());
    }
    cepstra_options::respell(&message.to_string(), |name, value| match value {
        None => format!("`{name}`"),
        Some("true") => format!("{name}=True"),
        Some(number) if number.parse::<u64>().is_ok() => format!("{name}={number}"),
        Some(word) => format!("{name}={word:?}"),
    })
}
