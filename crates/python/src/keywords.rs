//! The options that the libraries declare, as keywords.

use std::ffi::OsString;
use std::path::PathBuf;

use cepstra_io::FrontEndOptions;
use cepstra_options::{Declaration, Declared, Kind};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use crate::errors::as_keywords;

pub struct Keywords<'a, 'py>(pub &'a Bound<'py, PyDict>);

impl Keywords<'_, '_> {
    /// An option that is missing or None keeps its default.
    pub fn options<T: Declared>(&self) -> PyResult<T> {
        let (mut options, mut outcome) = (T::default(), Ok(()));
        let filled = options.fill(&mut |option| {
            self.texts(&option).unwrap_or_else(|error| {
                outcome = Err(error);
                None
            })
        });
        outcome?;
        filled.map_err(|refusal| PyValueError::new_err(as_keywords(refusal)))?;
        Ok(options)
    }

    fn texts(&self, option: &Declaration) -> PyResult<Option<Vec<OsString>>> {
        let Some(given) = self.0.get_item(option.name)?.filter(|given| !given.is_none()) else {
            return Ok(None);
        };
        let values = if option.is_list { each_of(given, option)? } else { vec![given] };
        let text = |value: &Bound<PyAny>| {
            Ok(match option.kind {
                Kind::Number if option.commas => value.to_string().trim().into(),
                Kind::Switch => extract::<bool>(option.name, value)?.to_string().into(),
                Kind::Count => extract::<i128>(option.name, value)?.to_string().into(),
                Kind::Number => extract::<f64>(option.name, value)?.to_string().into(),
                Kind::Path => extract::<PathBuf>(option.name, value)?.into(),
                // Some text, such as a noise's, may be a path.
                _ => {
                    value.extract::<PathBuf>().map_or_else(|_| value.to_string().into(), Into::into)
                }
            })
        };
        values.iter().map(text).collect::<PyResult<_>>().map(Some)
    }

    pub fn get<T: for<'a, 'py> FromPyObject<'a, 'py>>(&self, name: &str) -> PyResult<T> {
        extract(name, &self.0.as_any().get_item(name)?)
    }
}

/// The items of an iterable, the parts of a text with commas, or else the one value.
fn each_of<'py>(
    given: Bound<'py, PyAny>,
    option: &Declaration,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let several = match given.is_instance_of::<PyString>() {
        true if option.commas => given.call_method1("split", (",",))?,
        true => return Ok(vec![given]),
        false => given,
    };
    several.try_iter().map_or_else(|_| Ok(vec![several]), Iterator::collect)
}

fn extract<'py, T: for<'a> FromPyObject<'a, 'py>>(
    name: &str,
    value: &Bound<'py, PyAny>,
) -> PyResult<T> {
    value.extract::<T>().map_err(|error| {
        let error: PyErr = error.into();
        let message = format!("{name} cannot be {value:?}: {}", error.value(value.py()));
        match error.is_instance_of::<PyTypeError>(value.py()) {
            true => PyTypeError::new_err(message),
            false => PyValueError::new_err(message),
        }
    })
}

/// The options of `cepstra extract`, for the Dask job's own command line.
#[pyfunction]
pub fn extract_options(py: Python<'_>) -> PyResult<Vec<Bound<'_, PyDict>>> {
    let front_end = FrontEndOptions::default().declarations();
    let all = front_end.into_iter().chain(cepstra_corpus::Options::default().declarations());
    let describe = |option: Declaration| {
        let kind = match option.kind {
            Kind::Switch if option.negated => "negated switch",
            Kind::Switch => "switch",
            Kind::SwitchOrText => "switch or text",
            Kind::Count => "count",
            Kind::Number => "number",
            Kind::Path => "path",
            _ => "text",
        };
        let short = option.short.map(|letter| format!("-{letter}"));
        let flags = short.into_iter().chain([format!("--{}", option.long())]);
        let fields = PyDict::new(py);
        fields.set_item("name", option.name)?;
        fields.set_item("flags", Vec::from_iter(flags.filter(|_| !option.no_flag)))?;
        fields.set_item("kind", kind)?;
        fields.set_item("is_list", option.is_list)?;
        fields.set_item("help", option.help)?;
        fields.set_item("value_name", option.value_name)?;
        Ok(fields)
    };
    all.map(describe).collect()
}
