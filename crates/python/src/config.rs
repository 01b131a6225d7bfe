use std::path::{Path, PathBuf};

use cepstra_features::{Auto, Preset, rates};
use cepstra_io::LoadedConfig;
use cepstra_io::front_ends::join_named;
use pyo3::prelude::*;

use crate::errors::Raise;

/// A configuration that stays in Rust, as going through its text costs more than a short clip.
#[pyclass(frozen, module = "cepstra._native")]
pub struct Config {
    pub own: cepstra_features::Config,
    /// What the user should know of how files were taken.
    #[pyo3(get)]
    notes: Vec<String>,
}

#[pymethods]
impl Config {
    /// A preset, changed by a file, by joins, by TOML values, and by a file of statistics.
    #[new]
    #[pyo3(signature = (preset, file, changes, statistics, joins = Vec::new()))]
    fn new(
        preset: Option<&str>,
        file: Option<PathBuf>,
        changes: Vec<(String, String)>,
        statistics: Option<PathBuf>,
        joins: Vec<Join>,
    ) -> PyResult<Self> {
        let (mut own, notes) = load(preset, file.as_deref())?.into_front_end();
        let source = file.unwrap_or_default();
        let mut notes: Vec<_> =
            notes.iter().map(|note| format!("{}: {note}", source.display())).collect();
        notes.extend(join(&mut own, &joins)?);
        change(&mut own, &changes, statistics.as_deref())?;
        Ok(Self { own, notes })
    }

    #[staticmethod]
    fn from_toml(text: &str) -> PyResult<Self> {
        Ok(Self { own: text.parse::<cepstra_features::Config>().raise()?, notes: Vec::new() })
    }

    fn to_toml(&self) -> String {
        self.own.to_toml()
    }

    fn drops_frames(&self) -> bool {
        self.own.drops_frames()
    }

    /// The rate for a caller that names none.
    fn own_rate(&self) -> Option<u32> {
        let fixed = [&self.own].into_iter().chain(&self.own.join).find_map(|config| {
            if let Auto::Is(rate) = config.signal.sample_rate { Some(rate) } else { None }
        });
        let highest = self.own.signal.highest_rate;
        fixed.or(if let Auto::Is(rate) = highest { Some(rate) } else { None })
    }

    /// A note, if it takes audio at `rate` to have another.
    fn overridden_rate(&self, rate: u32) -> Option<String> {
        rates::overridden_rate(&self.own, rate)
    }
}

/// An analysis to join.
#[derive(FromPyObject)]
pub enum Join {
    /// A preset or a file.
    Named(String),
    Made(Py<Config>),
}

/// Joins each to `config`, and gives the notes of their files.
pub fn join(config: &mut cepstra_features::Config, joins: &[Join]) -> PyResult<Vec<String>> {
    let mut notes = Vec::new();
    for join in joins {
        match join {
            Join::Named(name) => notes.extend(join_named(config, name).raise()?),
            Join::Made(branch) => {
                notes.extend(cepstra_io::front_ends::join(config, branch.get().own.clone()))
            }
        }
    }
    Ok(notes)
}

/// A preset, changed by a file.
pub fn load(preset: Option<&str>, file: Option<&Path>) -> PyResult<LoadedConfig> {
    let preset = preset.map(str::parse::<Preset>).transpose().raise()?;
    match file {
        Some(path) => cepstra_io::read_config(path, preset).raise(),
        None => Ok(preset.map(Preset::config).unwrap_or_default().into()),
    }
}

/// Applies TOML values, then any `truncate` among them, and then a file of statistics.
pub fn change(
    config: &mut cepstra_features::Config,
    changes: &[(String, String)],
    statistics: Option<&Path>,
) -> PyResult<()> {
    let (flags, keys): (Vec<_>, Vec<_>) = changes.iter().partition(|own| own.0 == "truncate");
    keys.iter().try_for_each(|(key, value)| config.set(key, value)).raise()?;
    flags.iter().try_for_each(|_| config.truncate()).raise()?;
    statistics.map_or(Ok(()), |path| cepstra_io::apply_statistics(config, path).raise())
}
