//! The library's errors as Python's exceptions, with the same messages.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

pyo3::create_exception!(
    cepstra,
    SampleRateError,
    PyValueError,
    "The front-end cannot run at this rate. `suggested_rate` is one at which it can."
);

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
            _ => PyValueError::new_err(error.to_string()),
        })
    }
}

impl<T> Raise<T> for cepstra_io::Result<T> {
    fn raise(self) -> PyResult<T> {
        self.map_err(|error| {
            let mut cause = &error;
            while let cepstra_io::Error::InFile { error, .. } = cause {
                cause = error;
            }
            match cause {
                // The kind picks the subclass, such as FileNotFoundError.
                cepstra_io::Error::Io(system) => {
                    std::io::Error::new(system.kind(), error.to_string()).into()
                }
                _ => PyValueError::new_err(error.to_string()),
            }
        })
    }
}
