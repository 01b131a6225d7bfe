//! Recordings from a path or from bytes, and the resampler.

use std::io::{Cursor, Read, Seek};
use std::path::PathBuf;

use cepstra_features::{Resampler, Sample};
use cepstra_io::{AudioOptions, AudioReader};
use numpy::{Element, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyDict;

use crate::decoding::decode;
use crate::errors::{Raise, as_keywords};
use crate::keywords::Keywords;

/// The samples, their rate, any warnings, and any notes.
type Loaded<'py> = (Bound<'py, PyAny>, u32, Vec<String>, Vec<String>);

#[pyfunction]
pub fn load<'py>(
    source: &Bound<'py, PyAny>,
    double: bool,
    keywords: &Bound<'py, PyDict>,
) -> PyResult<Loaded<'py>> {
    let py = source.py();
    let given: AudioOptions = Keywords(keywords).options()?;
    let (options, rate) = (given.read_options().raise()?, given.resample);
    if let Ok(bytes) = source.extract::<PyBackedBytes>() {
        let reader = decode(py, |_| AudioReader::from_seekable(Cursor::new(bytes), &options))?;
        return read(py, reader.raise()?, rate, double);
    }
    let path: PathBuf = source.extract()?;
    read(py, decode(py, |_| AudioReader::open(path, &options))?.raise()?, rate, double)
}

fn read<R: Read + Seek + Send>(
    py: Python<'_>,
    mut reader: AudioReader<R>,
    rate: Option<u32>,
    double: bool,
) -> PyResult<Loaded<'_>> {
    reader.resample(rate.unwrap_or(reader.sample_rate())).raise()?;
    if double { read_as::<f64, R>(py, reader) } else { read_as::<f32, R>(py, reader) }
}

fn read_as<T: Sample + Element, R: Read + Seek + Send>(
    py: Python<'_>,
    mut reader: AudioReader<R>,
) -> PyResult<Loaded<'_>> {
    let audio = decode(py, |goes_on| reader.read_all_while::<T>(goes_on))?.raise()?;
    let audio = audio.expect("only an exception stops it");
    let samples = PyArray1::from_vec(py, audio.samples).into_any();
    let spelt = |messages: Vec<String>| messages.iter().map(as_keywords).collect();
    Ok((samples, audio.sample_rate, spelt(audio.warnings), spelt(audio.notes)))
}

/// Python's classes cannot be generic, so there is one for each precision.
macro_rules! resampler {
    ($name:ident, $sample:ty) => {
        #[pyclass(module = "cepstra._native")]
        pub struct $name(Resampler<$sample>);

        #[pymethods]
        impl $name {
            #[new]
            fn new(from_rate: u32, to_rate: u32) -> PyResult<Self> {
                Resampler::new(from_rate, to_rate).map(Self).raise()
            }

            #[getter]
            fn delay(&self) -> usize {
                self.0.delay()
            }

            fn push<'py>(
                &mut self,
                py: Python<'py>,
                samples: PyReadonlyArray1<$sample>,
            ) -> PyResult<Bound<'py, PyArray1<$sample>>> {
                let samples = samples.as_slice()?;
                let mut output = Vec::new();
                py.detach(|| self.0.push(samples, &mut output)).raise()?;
                Ok(PyArray1::from_vec(py, output))
            }

            fn finish<'py>(&mut self, py: Python<'py>) -> Bound<'py, PyArray1<$sample>> {
                let mut output = Vec::new();
                self.0.finish(&mut output);
                PyArray1::from_vec(py, output)
            }
        }
    };
}

resampler!(Resampler32, f32);
resampler!(Resampler64, f64);
