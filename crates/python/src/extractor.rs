use std::sync::Mutex;

use cepstra_features::{Config, Extractor, Features, Isa, Sample, Stream};
use cepstra_io::HtkHeader;
use numpy::{Element, PyArray1, PyArray2, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::Raise;

/// The array takes over the features' memory.
pub fn to_array<T: Element>(
    py: Python<'_>,
    features: Features<T>,
) -> PyResult<Bound<'_, PyArray2<T>>> {
    let shape = [features.frame_count(), features.frame_len()];
    PyArray1::from_vec(py, features.into_vec()).reshape(shape)
}

/// Refuses floats that are plainly 16-bit values. What is not finite is the library's to report.
fn check_range<T: Sample>(samples: &[T]) -> PyResult<()> {
    let is_loud = |sample: T| (sample.abs() > T::of(16.0)) & (sample.abs() < T::infinity());
    if samples.iter().fold(false, |any, sample| any | is_loud(*sample)) {
        return Err(PyValueError::new_err(
            "the samples go far beyond [-1, 1): if they are 16-bit values, divide them by 32768, or pass them as int16",
        ));
    }
    Ok(())
}

/// Lends each caller a clone of one extractor.
struct Pool<T: Sample> {
    original: Extractor<T>,
    idle: Mutex<Vec<Extractor<T>>>,
}

impl<T: Sample> Pool<T> {
    /// It never waits for the lock, which a fork may have left held for ever.
    fn extract(&self, samples: &[T]) -> PyResult<Features<T>> {
        check_range(samples)?;
        let mut extractor = self
            .idle
            .try_lock()
            .ok()
            .and_then(|mut idle| idle.pop())
            .unwrap_or_else(|| self.original.clone());
        let features = extractor.extract(samples);
        if let Ok(mut idle) = self.idle.try_lock() {
            idle.push(extractor);
        }
        features.raise()
    }
}

/// Python's classes cannot be generic, so there is one pair for each precision.
macro_rules! classes {
    ($extractor:ident, $stream:ident, $sample:ty) => {
        #[pyclass(frozen, module = "cepstra._native")]
        pub struct $extractor {
            pool: Pool<$sample>,
            #[pyo3(get)]
            frame_len: usize,
            #[pyo3(get)]
            hop: usize,
            #[pyo3(get)]
            look_ahead: usize,
            /// The period and the kind, for an HTK file.
            #[pyo3(get)]
            htk: (u32, u16),
        }

        #[pymethods]
        impl $extractor {
            #[new]
            #[pyo3(signature = (toml, rate, isa = None))]
            fn new(toml: &str, rate: u32, isa: Option<&str>) -> PyResult<Self> {
                let isa = isa.map_or(Ok(Isa::best()), str::parse).raise()?;
                let config = toml.parse::<Config>().raise()?;
                let original = Extractor::builder(&config, rate).isa(isa).build().raise()?;
                let (frame_len, hop, look_ahead) =
                    (original.frame_len(), original.hop(), original.look_ahead());
                let HtkHeader { period, kind, .. } =
                    HtkHeader::describing(&config, hop as f64 / f64::from(rate));
                Ok(Self {
                    pool: Pool { original, idle: Mutex::default() },
                    frame_len,
                    hop,
                    look_ahead,
                    htk: (period, kind),
                })
            }

            fn extract<'py>(
                &self,
                py: Python<'py>,
                samples: PyReadonlyArray1<$sample>,
            ) -> PyResult<Bound<'py, PyArray2<$sample>>> {
                let samples = samples.as_slice()?;
                to_array(py, py.detach(|| self.pool.extract(samples))?)
            }

            fn stream(&self) -> PyResult<$stream> {
                Ok($stream(self.pool.original.stream().raise()?))
            }

            fn frame_times(&self, samples: usize) -> Vec<f64> {
                let extractor = &self.pool.original;
                (0..extractor.frame_count(samples))
                    .map(|frame| extractor.frame_time(frame))
                    .collect()
            }

            fn frequencies(&self) -> Vec<f64> {
                self.pool.original.frequencies().to_vec()
            }

            fn filterbank(&self) -> Option<Vec<Vec<f64>>> {
                let weights = self.pool.original.filterbank()?.weights();
                Some(
                    (0..weights.rows())
                        .map(|row| {
                            (0..weights.columns()).map(|bin| weights.get(row, bin)).collect()
                        })
                        .collect(),
                )
            }
        }

        #[pyclass(module = "cepstra._native")]
        pub struct $stream(Stream<$sample>);

        #[pymethods]
        impl $stream {
            fn push<'py>(
                &mut self,
                py: Python<'py>,
                samples: PyReadonlyArray1<$sample>,
            ) -> PyResult<Bound<'py, PyArray2<$sample>>> {
                let (samples, mut rows) = (samples.as_slice()?, Vec::new());
                py.detach(|| {
                    check_range(samples).and_then(|()| {
                        self.0.push(samples, |frame| rows.extend_from_slice(frame)).raise()
                    })
                })?;
                to_array(py, Features::new(rows, self.0.frame_len()).raise()?)
            }

            fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyArray2<$sample>>> {
                let mut rows = Vec::new();
                py.detach(|| self.0.finish(|frame| rows.extend_from_slice(frame)));
                to_array(py, Features::new(rows, self.0.frame_len()).raise()?)
            }
        }
    };
}

classes!(Extractor32, Stream32, f32);
classes!(Extractor64, Stream64, f64);
