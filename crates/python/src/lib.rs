//! The native part of the Python package. `python/cepstra` wraps it, and documents it.

mod audio;
mod config;
mod errors;
mod extractor;
mod files;

use cepstra_features::{Isa, Preset};
use pyo3::prelude::*;

#[pyfunction]
fn presets() -> Vec<(&'static str, &'static str)> {
    Preset::ALL.iter().map(|preset| (preset.name(), preset.summary())).collect()
}

#[pyfunction]
fn instruction_sets() -> Vec<&'static str> {
    Isa::available().into_iter().map(Isa::name).collect()
}

#[pymodule]
mod _native {
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use super::audio::{Resampler32, Resampler64, load};
    #[pymodule_export]
    use super::config::Config;
    #[pymodule_export]
    use super::errors::SampleRateError;
    #[pymodule_export]
    use super::extractor::{Extractor32, Extractor64};
    #[pymodule_export]
    use super::files::{read_features, read_list, write_archive, write_features};
    #[pymodule_export]
    use super::{instruction_sets, presets};
}
