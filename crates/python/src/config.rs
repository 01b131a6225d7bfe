use std::path::{Path, PathBuf};

use cepstra_features::{Auto, rates};
use cepstra_io::FrontEndOptions;
use cepstra_io::front_ends::join_named;
use cepstra_options::{Declared, Kind};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{Raise, as_keywords};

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
        preset: Option<String>,
        file: Option<PathBuf>,
        changes: Vec<(String, String)>,
        statistics: Option<PathBuf>,
        joins: Vec<Join>,
    ) -> PyResult<Self> {
        let options = front_end_options(preset, file, &changes, statistics)?;
        let (mut own, notes) = options.start().raise()?.into_front_end();
        let source = options.config.as_deref().unwrap_or(Path::new("")).display();
        let mut notes: Vec<_> = notes.iter().map(|note| format!("{source}: {note}")).collect();
        notes.extend(join(&mut own, &joins)?);
        options.change(&mut own).raise()?;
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

/// `changes` are TOML values. One that is named like an option, such as `truncate`, sets that, and
/// the others are keys of the configuration.
pub fn front_end_options(
    preset: Option<String>,
    file: Option<PathBuf>,
    changes: &[(String, String)],
    statistics: Option<PathBuf>,
) -> PyResult<FrontEndOptions> {
    let mut options = FrontEndOptions::default();
    let mut keys = changes.to_vec();
    let filled = options.fill(&mut |option| {
        let is_plain = !option.is_list && !matches!(option.kind, Kind::Path | Kind::Text);
        // A table is the section of that name.
        let is_own =
            |(key, value): &(String, String)| key == option.name && !value.starts_with('{');
        let (_, value) = keys.remove(keys.iter().position(is_own).filter(|_| is_plain)?);
        let text = match (option.kind, value.as_str()) {
            (Kind::Switch | Kind::SwitchOrText, "0") => "false",
            (Kind::Switch, "1") => "true",
            (_, value) => value.trim_matches('"'),
        };
        Some(vec![text.into()])
    });
    filled.map_err(|refusal| PyValueError::new_err(as_keywords(refusal)))?;
    options.set = keys.iter().map(|(key, value)| format!("{key}={value}")).collect();
    (options.preset, options.config, options.cmvn_stats) = (preset, file, statistics);
    Ok(options)
}
