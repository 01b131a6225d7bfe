use std::path::PathBuf;

use cepstra_features::Sample;
use cepstra_io::{
    AtomicFile, AudioReader, Channel, FeatureWriter, Format, ReadOptions, Source, WriteOptions,
};
use numpy::{Element, PyArray1, PyArray2, PyReadonlyArray2, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::Raise;
use crate::extractor::to_array;

type Loaded<'py> = (Bound<'py, PyAny>, u32, Vec<String>);

/// The samples, their rate, and any warnings.
#[pyfunction]
pub fn load(
    py: Python<'_>,
    path: PathBuf,
    channel: Option<usize>,
    rate: Option<u32>,
    double: bool,
) -> PyResult<Loaded<'_>> {
    fn read<T: Sample + Element>(py: Python<'_>, mut reader: AudioReader) -> PyResult<Loaded<'_>> {
        let audio = py.detach(|| reader.read_all::<T>()).raise()?;
        Ok((PyArray1::from_vec(py, audio.samples).into_any(), audio.sample_rate, audio.warnings))
    }
    let mut options = ReadOptions::default();
    options.channel = channel.map_or(Channel::Mean, Channel::Index);
    let mut reader = py.detach(|| AudioReader::open(path, &options)).raise()?;
    reader.resample(rate.unwrap_or(reader.sample_rate())).raise()?;
    if double { read::<f64>(py, reader) } else { read::<f32>(py, reader) }
}

/// Each entry's id, if it has one, and its file.
#[pyfunction]
pub fn read_list(path: PathBuf) -> PyResult<Vec<(Option<String>, PathBuf)>> {
    let entries = cepstra_io::read_list(path).raise()?.into_iter();
    Ok(entries
        .filter_map(|entry| {
            if let Source::File(file) = entry.source { Some((entry.id, file)) } else { None }
        })
        .collect())
}

#[pyfunction]
pub fn read_features(
    py: Python<'_>,
    path: PathBuf,
) -> PyResult<Vec<(String, Bound<'_, PyArray2<f64>>)>> {
    let utterances = py.detach(|| match path.extension() {
        Some(extension) if extension == "scp" => cepstra_io::read_script(&path)?.collect(),
        _ => cepstra_io::read_features(&path).map(|file| file.utterances),
    });
    utterances
        .raise()?
        .into_iter()
        .map(|(key, features)| Ok((key, to_array(py, features)?)))
        .collect()
}

#[derive(FromPyObject)]
enum Array<'py> {
    Single(PyReadonlyArray2<'py, f32>),
    Double(PyReadonlyArray2<'py, f64>),
}

/// Writes each (key, array) that `utterances` gives. Only an archive takes more than one.
#[pyfunction]
pub fn write_features(
    path: PathBuf,
    format: Option<&str>,
    utterances: &Bound<PyAny>,
    htk: Option<(u32, u16)>,
) -> PyResult<()> {
    fn write<T: Sample + Element>(
        file: &mut AtomicFile,
        array: &PyReadonlyArray2<T>,
        options: &WriteOptions,
    ) -> PyResult<()> {
        let (values, frame_len) = (array.as_slice()?, array.shape()[1]);
        let written = array.py().detach(|| {
            let mut writer = FeatureWriter::new(file, frame_len, options)?;
            writer.write(values).and_then(|()| writer.finish())
        });
        written.map(drop).raise()
    }
    let format = format.map(str::parse::<Format>).transpose().raise()?.or(Format::of_path(&path));
    let mut options = WriteOptions::new(format.ok_or_else(|| {
        PyValueError::new_err("end the name in .npy, .csv, .htk, .ark or .mfc, or give a format")
    })?);
    (options.htk.period, options.htk.kind) = htk.unwrap_or((options.htk.period, options.htk.kind));
    let mut file = AtomicFile::create(path).raise()?;
    for (i, utterance) in utterances.try_iter()?.enumerate() {
        if i > 0 && !options.format.is_archive() {
            return Err(PyValueError::new_err(format!(
                "{} holds one utterance; several need an .ark archive",
                options.format
            )));
        }
        let array: Array;
        (options.key, array) = utterance?.extract()?;
        match array {
            Array::Single(array) => write(&mut file, &array, &options)?,
            Array::Double(array) => write(&mut file, &array, &options)?,
        }
    }
    file.commit().raise()
}
