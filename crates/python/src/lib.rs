//! The native part of the Python package. `python/cepstra` wraps it, and documents it.

mod audio;
mod comparison;
mod config;
mod decoding;
mod errors;
mod extractor;
mod files;
mod job;
mod keywords;
mod matching;

use std::ffi::OsString;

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

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| cepstra_cli::run(arguments))
}

#[pymodule]
mod _native {
    use numpy::{PyArray1, PyArrayMethods};
    use pyo3::prelude::*;

    /// The `numpy` crate imports NumPy's interface at first use, and panics if Ctrl-C is pending then.
    #[pymodule_init]
    fn init(module: &Bound<PyModule>) -> PyResult<()> {
        module.py().import("numpy")?;
        PyArray1::from_vec(module.py(), vec![0.0_f32]).try_readonly()?;
        Ok(())
    }

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pymodule_export]
    use super::audio::{Resampler32, Resampler64, load};
    #[pymodule_export]
    use super::comparison::compare;
    #[pymodule_export]
    use super::config::Config;
    #[pymodule_export]
    use super::decoding::{await_decoders, forget_decoders};
    #[pymodule_export]
    use super::errors::{SampleRateError, serve_flags};
    #[pymodule_export]
    use super::extractor::{Extractor32, Extractor64};
    #[pymodule_export]
    use super::files::{ArchiveIndex, read_features, write_archive, write_features};
    #[pymodule_export]
    use super::job::extract_files;
    #[pymodule_export]
    use super::keywords::extract_options;
    #[pymodule_export]
    use super::matching::{find_match, save_configuration};
    #[pymodule_export]
    use super::{instruction_sets, presets, run_command};
}
