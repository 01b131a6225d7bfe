//! From the keywords of `compare` to a comparison's options, and from its tables to dicts.

use std::path::PathBuf;

use cepstra_experiment::{Options, Progress};
use cepstra_report::{Cell, Table};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};

use crate::errors::Raise;
use crate::job::supervise;
use crate::job_options::Keywords;

/// Gives the answer, the summary, and each table by its name.
#[pyfunction]
pub fn compare<'py>(
    keywords: &Bound<'py, PyDict>,
    tell: &Bound<PyAny>,
    progress: Option<&Bound<PyAny>>,
) -> PyResult<(String, String, Bound<'py, PyDict>)> {
    let py = keywords.py();
    let options = options(&Keywords(keywords))?;
    let output: Option<PathBuf> = Keywords(keywords).get("output")?;
    output.iter().try_for_each(|folder| cepstra_report::check_folder(&options, folder)).raise()?;
    let job = move |listener: &dyn Progress| {
        let results = cepstra_experiment::compare(&options, listener)?;
        let saved =
            output.iter().try_for_each(|folder| cepstra_report::save(&results, folder, listener));
        Ok::<_, cepstra_experiment::Error>((results, saved))
    };
    let (results, saved) = supervise(job, tell, progress)?.raise()?;
    saved.raise()?;
    let tables = PyDict::new(py);
    for table in cepstra_report::tables(&results) {
        tables.set_item(table.name(), records(py, table)?)?;
    }
    Ok((cepstra_report::answer(&results), cepstra_report::summary(&results), tables))
}

fn options(keywords: &Keywords) -> PyResult<Options> {
    let mut options = Options::new(keywords.get::<Vec<PathBuf>>("inputs")?);
    options.manifest = keywords.manifest()?;
    options.manifest.label_column = keywords.text("label_column")?;
    options.channel = keywords.channel()?;
    options.raw = keywords.raw()?;
    options.folds = keywords.parsed("folds")?;
    options.task = keywords.parsed("task")?.unwrap_or(options.task);
    options.recognizer = keywords.parsed("recognizer")?.unwrap_or(options.recognizer);
    options.endpoints = keywords.parsed("endpoints")?.unwrap_or(options.endpoints);
    options.criterion = keywords.parsed("criterion")?.unwrap_or(options.criterion);
    options.order_in = keywords.parsed("order_in")?.unwrap_or(options.order_in);
    let steps: Vec<String> = keywords.get("adapt")?;
    options.adapt =
        steps.iter().map(|step| step.parse()).collect::<cepstra_experiment::Result<_>>().raise()?;
    options.repeats = keywords.get("repeats")?;
    options.lists = keywords.get("lists")?;
    options.test = keywords.get("test")?;
    options.pattern = keywords.get("pattern")?;
    options.segments = keywords.get("segments")?;
    options.utt2spk = keywords.get("utt2spk")?;
    options.allow_commands = keywords.get("allow_commands")?;
    options.resample = keywords.get("resample")?;
    options.ffmpeg = keywords.get("ffmpeg")?;
    options.corrections = keywords.corrections()?;
    options.jobs = keywords.get("jobs")?;
    options.presets = keywords.get::<Option<_>>("presets")?.unwrap_or(options.presets);
    options.set = keywords.get("set")?;
    options.sweep = keywords.get("sweep")?;
    options.no_labels = keywords.get("no_labels")?;
    options.share_speakers = keywords.get("share_speakers")?;
    options.noise = keywords.get("noise")?;
    options.snr = keywords.get("snr")?;
    options.impulse_response = keywords.get("impulse_response")?;
    options.matched = keywords.get("matched")?;
    options.train_noise = keywords.get("train_noise")?;
    options.train_snr = keywords.get("train_snr")?;
    options.seed = keywords.get("seed")?;
    options.states = keywords.get("states")?;
    options.mixtures = keywords.get("mixtures")?;
    options.variance_floor = keywords.get("variance_floor")?;
    options.no_silence = keywords.get("no_silence")?;
    options.deviation_weight = keywords.get("deviation_weight")?;
    options.plain_likelihood = keywords.get("plain_likelihood")?;
    options.mllr_classes = keywords.get("mllr_classes")?;
    options.lda = keywords.get("lda")?;
    options.overwrite = keywords.get("overwrite")?;
    options.call = keywords.get("call")?;
    Ok(options)
}

fn records<'py>(py: Python<'py>, table: Table) -> PyResult<Bound<'py, PyList>> {
    let columns: Vec<_> = table.columns().iter().map(|name| PyString::intern(py, name)).collect();
    let records = PyList::empty(py);
    for row in table.into_rows() {
        let record = PyDict::new(py);
        for (column, cell) in columns.iter().zip(row) {
            let value = match cell {
                // The same few names come in every row.
                Cell::Text(text) => PyString::intern(py, text).into_any(),
                Cell::Count(count) => count.into_bound_py_any(py)?,
                Cell::Exact(value) | Cell::Measured(value) | Cell::Chance(value) => {
                    value.into_bound_py_any(py)?
                }
                Cell::Flag(flag) => flag.into_bound_py_any(py)?,
                _ => py.None().into_bound(py),
            };
            record.set_item(column, value)?;
        }
        records.append(record)?;
    }
    Ok(records)
}
