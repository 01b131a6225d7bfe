//! From the keywords of `compare` to a comparison's options, and from its tables to dicts.

use std::path::PathBuf;

use cepstra_experiment::{Options, Progress};
use cepstra_report::{Cell, Table};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString};

use crate::errors::{Raise, as_keywords};
use crate::job::supervise;
use crate::keywords::Keywords;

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
    let mut options: Options = keywords.options()?;
    options.inputs = keywords.get("inputs")?;
    options.call = keywords.get("call")?;
    options.spell = |message| as_keywords(message);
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
