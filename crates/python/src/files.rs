use std::collections::HashSet;
use std::io::Seek;
use std::path::PathBuf;

use cepstra_features::Sample;
use cepstra_io::{
    AtomicFile, FeatureReader, FeatureWriter, Format, HtkHeader, Precision, ScriptWriter,
    StoredFeatures, WriteOptions,
};
use numpy::{Element, PyArrayMethods, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::Raise;
use crate::extractor::to_array;

/// Each utterance's key and array.
#[pyfunction]
pub fn read_features(py: Python<'_>, path: PathBuf) -> PyResult<Vec<(String, Bound<'_, PyAny>)>> {
    let mut reader = py.detach(|| FeatureReader::open(path)).raise()?;
    let mut arrays = Vec::new();
    while let Some(stored) = py.detach(|| reader.next()) {
        let stored = stored.raise()?;
        arrays.push((stored.key.clone(), as_stored(py, stored)?));
    }
    Ok(arrays)
}

/// The array in the precision that it is stored in.
fn as_stored(py: Python<'_>, stored: StoredFeatures) -> PyResult<Bound<'_, PyAny>> {
    let array = to_array(py, stored.features)?;
    Ok(match stored.precision {
        Precision::F32 => array.cast_array::<f32>(false)?.into_any(),
        _ => array.into_any(),
    })
}

#[pyclass(frozen, module = "cepstra._native")]
pub struct ArchiveIndex(cepstra_io::ArchiveIndex);

#[pymethods]
impl ArchiveIndex {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        py.detach(|| cepstra_io::ArchiveIndex::open(path)).map(Self).raise()
    }

    fn keys(&self) -> Vec<&str> {
        self.0.keys().collect()
    }

    fn read<'py>(&self, py: Python<'py>, position: usize) -> PyResult<Bound<'py, PyAny>> {
        as_stored(py, py.detach(|| self.0.read(position)).raise()?)
    }
}

#[derive(FromPyObject)]
pub enum Array<'py> {
    Single(PyReadonlyArray2<'py, f32>),
    Double(PyReadonlyArray2<'py, f64>),
}

impl Array<'_> {
    fn write(&self, file: &mut AtomicFile, options: &WriteOptions) -> PyResult<()> {
        fn write<T: Sample + Element>(
            array: &PyReadonlyArray2<T>,
            file: &mut AtomicFile,
            options: &WriteOptions,
        ) -> PyResult<()> {
            let (values, values_per_frame) = (array.as_slice()?, array.shape()[1]);
            let written = array.py().detach(|| {
                let mut writer = FeatureWriter::new(file, values_per_frame, options)?;
                writer.write(values).and_then(|()| writer.finish())
            });
            written.map(drop).raise()
        }
        match self {
            Self::Single(array) => write(array, file, options),
            Self::Double(array) => write(array, file, options),
        }
    }
}

#[pyfunction]
pub fn write_features(
    path: PathBuf,
    format: Option<&str>,
    array: Array,
    htk: Option<(u32, u16)>,
) -> PyResult<()> {
    let format = format.map(str::parse::<Format>).transpose().raise()?.or(Format::of_path(&path));
    let mut options = WriteOptions::new(format.ok_or_else(|| {
        PyValueError::new_err("end the name in .npy, .csv, .htk, .ark or .mfc, or give a format")
    })?);
    let header = options.htk.insert(HtkHeader::default());
    (header.period, header.kind) = htk.unwrap_or((header.period, header.kind));
    let mut file = AtomicFile::create(path).raise()?;
    array.write(&mut file, &options)?;
    file.commit().raise()
}

/// Writes each (key, array) that `utterances` gives, and the archive's script.
#[pyfunction]
pub fn write_archive(path: PathBuf, format: &str, utterances: &Bound<PyAny>) -> PyResult<()> {
    let mut options = WriteOptions::new(format.parse::<Format>().raise()?);
    if !options.format.is_archive() {
        return Err(PyValueError::new_err(format!("{format} is no archive; use ark or ark-text")));
    }
    let mut script = ScriptWriter::create(&path).raise()?;
    let (mut file, mut keys) = (AtomicFile::create(path).raise()?, HashSet::new());
    for utterance in utterances.try_iter()? {
        let array: Array;
        (options.key, array) = utterance?.extract()?;
        if !keys.insert(options.key.clone()) {
            return Err(PyValueError::new_err(format!("the key `{}` comes twice", options.key)));
        }
        script.add(&options.key, file.stream_position()?).raise()?;
        array.write(&mut file, &options)?;
    }
    script.commit(|| file.commit()).raise()
}
