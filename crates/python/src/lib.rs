//! The native part of the Python package. `python/cepstra` wraps it, and documents it.

mod errors;
mod extractor;
mod files;

use cepstra_features::{Config, Isa, Preset};
use pyo3::prelude::*;

use crate::errors::Raise;

#[pyfunction]
fn presets() -> Vec<(&'static str, &'static str)> {
    Preset::ALL.iter().map(|preset| (preset.name(), preset.summary())).collect()
}

#[pyfunction]
fn instruction_sets() -> Vec<&'static str> {
    Isa::available().into_iter().map(Isa::name).collect()
}

/// The whole TOML of a preset, a file, or both, with TOML `changes`.
#[pyfunction]
fn configure(
    preset: Option<&str>,
    file: Option<std::path::PathBuf>,
    changes: Vec<(String, String)>,
) -> PyResult<String> {
    let preset = preset.map(str::parse::<Preset>).transpose().raise()?;
    let mut config = match file {
        Some(path) => cepstra_io::read_config(path, preset).raise()?.config,
        None => preset.map_or_else(Config::default, Preset::config),
    };
    changes.iter().try_for_each(|(key, value)| config.set(key, value)).raise()?;
    Ok(config.to_toml())
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::errors::SampleRateError;
    #[pymodule_export]
    use super::extractor::{Extractor32, Extractor64};
    #[pymodule_export]
    use super::files::{load, read_features, read_list, write_features};
    #[pymodule_export]
    use super::{configure, instruction_sets, presets};
}
