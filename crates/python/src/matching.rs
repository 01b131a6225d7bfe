//! From arrays to a search for their configuration, and from its answer to a dict.

use std::path::PathBuf;
use std::time::Duration;

use cepstra_corpus::{Pass, Progress};
use cepstra_features::Features;
use cepstra_features::engine::check;
use cepstra_io::OutputKind;
use cepstra_matching::{Match, Options};
use numpy::{PyArrayMethods, PyReadonlyArray1, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::config::Config;
use crate::errors::{Raise, SIXTEEN_BITS};
use crate::extractor::LOUDEST;
use crate::job::supervise;
use crate::keywords::Keywords;

/// Lets a search be heard and stopped as a job is.
struct Relay<'a>(&'a dyn Progress);

impl cepstra_matching::Progress for Relay<'_> {
    fn advance(&self) {
        self.0.advance();
    }

    fn should_stop(&self) -> bool {
        self.0.should_stop()
    }
}

#[pyfunction]
pub fn find_match<'py>(
    samples: PyReadonlyArray1<f64>,
    sample_rate: u32,
    features: PyReadonlyArray2<f64>,
    keywords: &Bound<'py, PyDict>,
    progress: Option<&Bound<PyAny>>,
) -> PyResult<Bound<'py, PyDict>> {
    let py = keywords.py();
    let options = options(&Keywords(keywords))?;
    let copied = 8 * (samples.len() + features.len());
    check::headroom("the samples and the features", copied, 1).raise()?;
    // The search may outlive an interrupted call, so it has copies.
    let samples = samples.to_vec()?;
    let theirs = Features::new(features.to_vec()?, features.shape()[1].max(1)).raise()?;
    if let Some(sample) = samples.iter().find(|own| own.is_finite() && own.abs() > LOUDEST.into()) {
        let message = format!("a sample is {sample}, but samples lie in [−1, 1); {SIXTEEN_BITS}");
        return Err(PyValueError::new_err(message));
    }
    let job = move |listener: &dyn Progress| {
        listener.start(Pass::Trials, None);
        cepstra_matching::find(&samples, sample_rate, &theirs, &options, &Relay(listener))
    };
    // A search has no messages to pass on.
    let found = supervise(job, py.None().bind(py), progress)?.raise()?;
    fields(py, found)
}

/// Writes a file whole or not at all.
#[pyfunction]
pub fn save_configuration(path: PathBuf, text: &str, overwrite: bool) -> PyResult<()> {
    OutputKind::Configuration.check_replaces(&path, overwrite).raise()?;
    cepstra_io::save(&path, text.as_bytes()).raise()
}

fn options(keywords: &Keywords) -> PyResult<Options> {
    let mut options = Options::default();
    let start: Option<Py<Config>> = keywords.get("start")?;
    options.start = start.map(|config| config.get().own.clone());
    options.resample = keywords.get("resample")?;
    options.jobs = keywords.get("jobs")?;
    let seconds: f64 = keywords.get("time_limit")?;
    let limit = Duration::try_from_secs_f64(seconds).ok().filter(|limit| !limit.is_zero());
    options.time_limit = limit.ok_or_else(|| {
        PyValueError::new_err(format!("time_limit is {seconds}; give a number of seconds above 0"))
    })?;
    Ok(options)
}

fn fields(py: Python<'_>, found: Match) -> PyResult<Bound<'_, PyDict>> {
    let changes = found.changes.iter().map(|own| (&own.key, &own.value, &own.meaning));
    let unsettled = found.unsettled.iter().map(|own| (&own.key, &own.reason));
    let fields = PyDict::new(py);
    fields.set_item("verdict", found.verdict.name())?;
    fields.set_item("preset", found.preset.map(|preset| preset.name()))?;
    fields.set_item("changes", Vec::from_iter(changes))?;
    fields.set_item("unsettled", Vec::from_iter(unsettled))?;
    fields.set_item("remarks", &found.remarks)?;
    fields.set_item("largest_error", found.largest_error)?;
    fields.set_item("typical_error", found.typical_error)?;
    fields.set_item("checked_frames", found.checked_frames)?;
    fields.set_item("sample_rate", found.sample_rate)?;
    fields.set_item("transposed", found.transposed)?;
    fields.set_item("tried", found.tried)?;
    fields.set_item("ran_out_of_time", found.ran_out_of_time)?;
    fields.set_item("toml", found.to_toml())?;
    fields.set_item("summary", found.to_string())?;
    Ok(fields)
}
