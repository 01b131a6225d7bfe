//! The native part of the Python package. `python/cepstra` wraps it, and documents it.

mod errors;
mod extractor;
mod files;

use std::path::PathBuf;

use cepstra_features::{Auto, Config, Isa, Preset};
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

/// A whole configuration as TOML, the rate if it fixes one, and notes on how a file was taken.
#[pyfunction]
fn configure(
    preset: Option<&str>,
    file: Option<PathBuf>,
    changes: Vec<(String, String)>,
    statistics: Option<PathBuf>,
) -> PyResult<(String, Option<u32>, Vec<String>)> {
    let preset = preset.map(str::parse::<Preset>).transpose().raise()?;
    let (mut config, notes) = match file {
        Some(path) => cepstra_io::read_config(path, preset).raise()?.into_front_end(),
        None => (preset.map_or_else(Config::default, Preset::config), Vec::new()),
    };
    changes.iter().try_for_each(|(key, value)| config.set(key, value)).raise()?;
    if let Some(path) = statistics {
        cepstra_io::apply_statistics(&mut config, path).raise()?;
    }
    let rate = if let Auto::Is(rate) = config.signal.sample_rate { Some(rate) } else { None };
    Ok((config.to_toml(), rate, notes))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use super::errors::SampleRateError;
    #[pymodule_export]
    use super::extractor::{Extractor32, Extractor64};
    #[pymodule_export]
    use super::files::{load, read_features, read_list, write_archive, write_features};
    #[pymodule_export]
    use super::{configure, instruction_sets, presets};
}
