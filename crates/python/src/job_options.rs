//! From the keywords of `extract_files` to a job's options.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use cepstra_corpus::Options;
use cepstra_io::front_ends::file_named;
use cepstra_io::{Channel, Corrections, ListOptions, Precision, RawFormat};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::config::{self, Config, Join};
use crate::errors::Raise;

pub struct Keywords<'a, 'py>(pub &'a Bound<'py, PyDict>);

impl Keywords<'_, '_> {
    pub fn options(&self) -> PyResult<Options> {
        let file: Option<PathBuf> = self.get("config")?;
        let statistics: Option<PathBuf> = self.get("cmvn_stats")?;
        let preset = self.0.as_any().get_item("preset")?;
        let mut front_end = match preset.cast::<Config>() {
            Ok(config) => config.get().own.clone().into(),
            Err(_) => config::load(self.text("preset")?.as_deref(), file.as_deref())?,
        };
        let joins: Vec<Join> = self.get("join")?;
        front_end.notes.extend(config::join(&mut front_end.config, &joins)?);
        let changes: Vec<(String, String)> = self.get("changes")?;
        config::change(&mut front_end.config, &changes, statistics.as_deref())?;

        let inputs: Vec<PathBuf> = self.get("inputs")?;
        let mut options = Options::new(inputs, self.get::<PathBuf>("output")?, front_end);
        options.front_end_files.extend(file.into_iter().chain(statistics));
        for join in &joins {
            if let Join::Named(name) = join {
                options.front_end_files.extend(file_named(name).map(PathBuf::from));
            }
        }
        options.lists = self.get("lists")?;
        options.manifest = self.manifest()?;
        options.format = self.parsed("format")?;
        options.transpose = self.get("transpose")?;
        options.times = self.get("times")?;
        options.precision = self
            .get::<Option<bool>>("is_double")?
            .map(|is_double| if is_double { Precision::F64 } else { Precision::F32 });
        options.cmvn_scope = self.parsed("cmvn_scope")?;
        options.channel = self.channel()?;
        options.resample = self.get("resample")?;
        options.raw = self.raw()?;
        options.ffmpeg = self.get("ffmpeg")?;
        options.corrections = self.corrections()?;
        options.segments = self.get("segments")?;
        options.utt2spk = self.get("utt2spk")?;
        options.spk2warp = self.get("spk2warp")?;
        options.utt2warp = self.get("utt2warp")?;
        options.spk2order = self.get("spk2order")?;
        options.no_warp = self.get("no_warp")?;
        options.write_utt2dur = self.get("write_utt2dur")?;
        options.write_utt2num_frames = self.get("write_utt2num_frames")?;
        options.write_cmvn = self.get("write_cmvn")?;
        options.allow_commands = self.get("allow_commands")?;
        options.jobs = self.get("jobs")?;
        options.shard = self.parsed("shard")?;
        options.resume = self.get("resume")?;
        options.overwrite = self.get("overwrite")?;
        Ok(options)
    }

    pub fn manifest(&self) -> PyResult<ListOptions> {
        let mut options = ListOptions::default();
        options.audio_root = self.get("audio_root")?;
        options.path_column = self.text("path_column")?;
        options.id_column = self.text("id_column")?;
        options.speaker_column = self.text("speaker_column")?;
        options.start_column = self.text("start_column")?;
        options.end_column = self.text("end_column")?;
        options.duration_column = self.text("duration_column")?;
        options.time_unit = self.parsed("time_unit")?;
        options.working_folder = self.get("working_folder")?;
        Ok(options)
    }

    pub fn channel(&self) -> PyResult<Option<Channel>> {
        match self.text("channel")?.as_deref() {
            None => Ok(None),
            Some("mean") => Ok(Some(Channel::Mean)),
            Some(number) => number.parse().map(|index| Some(Channel::Index(index))).map_err(|_| {
                PyValueError::new_err(format!(
                    "channel is {number}; it must be a number from 0, or \"mean\""
                ))
            }),
        }
    }

    pub fn corrections(&self) -> PyResult<Corrections> {
        let mut corrections = Corrections::default();
        corrections.full_scale = self.get("full_scale")?;
        corrections.length_from = self.parsed("length_from")?;
        Ok(corrections)
    }

    pub fn raw(&self) -> PyResult<Option<RawFormat>> {
        let Some(rate) = self.get("raw_rate")? else { return Ok(None) };
        let encoding: String = self.get("raw_encoding")?;
        RawFormat::new(rate, self.get("raw_channels")?, &encoding).map(Some).raise()
    }

    pub fn parsed<T: FromStr<Err: Display>>(&self, name: &str) -> PyResult<Option<T>> {
        let parsed = self.text(name)?.map(|text| text.parse()).transpose();
        parsed.map_err(|error| PyValueError::new_err(format!("{name}: {error}")))
    }

    /// A name, or a number as the command would be given it.
    pub fn text(&self, name: &str) -> PyResult<Option<String>> {
        let value = self.0.as_any().get_item(name)?;
        Ok((!value.is_none()).then(|| value.to_string()))
    }

    pub fn get<T: for<'a, 'py> FromPyObject<'a, 'py>>(&self, name: &str) -> PyResult<T> {
        let value = self.0.as_any().get_item(name)?;
        value.extract::<T>().map_err(|error| {
            let error: PyErr = error.into();
            let message = format!("{name} cannot be {value:?}: {}", error.value(value.py()));
            match error.is_instance_of::<PyTypeError>(value.py()) {
                true => PyTypeError::new_err(message),
                false => PyValueError::new_err(message),
            }
        })
    }
}
