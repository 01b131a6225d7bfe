//! The configuration that is saved beside a corpus's features.

use std::fs;
use std::path::{Path, PathBuf};

use cepstra_io::{Format, LoadedConfig};

use crate::error::{During, Result};
use crate::files::{check_spared, save};
use crate::options::{CmvnScope, Options};
use crate::settings::Settings;

/// All that decides a run's features, as a file that `--config` takes.
pub struct Record {
    text: String,
    /// The files that the front-end came from, which must not be overwritten.
    sources: Vec<PathBuf>,
    shard: usize,
}

impl Record {
    pub fn new(options: &Options, settings: &Settings, format: Format) -> Self {
        let mut all = LoadedConfig::from(settings.config.clone());
        (all.format, all.precision) = (Some(format), Some(settings.precision));
        (all.audio, all.resample) = (settings.audio.clone(), settings.resample);
        all.by_speaker = settings.scope == Some(CmvnScope::Speaker);
        Self {
            text: all.to_toml(),
            sources: options.front_end_files.clone(),
            shard: options.shard.map_or(0, |shard| shard.index),
        }
    }

    /// How the record at `path` differs from this one, if it does. It is read and written again
    /// first, so that comments, and keys that are newer than it, make no difference.
    pub fn difference(&self, path: &Path) -> Option<String> {
        let saved = match cepstra_io::read_config(path, None) {
            Ok(saved) => saved.to_toml(),
            Err(_) if !path.exists() => return Some(format!("{} is missing", path.display())),
            Err(error) => return Some(error.to_string()),
        };
        let (mut saved, mut ours, mut section) = (saved.lines(), self.text.lines(), "");
        loop {
            match (saved.next(), ours.next()) {
                (None, None) => return None,
                (Some(saved), Some(ours)) if saved == ours => {
                    section = if saved.starts_with('[') { saved } else { section };
                }
                (saved, ours) => {
                    let [saved, ours] = [saved, ours]
                        .map(|line| line.map_or("no more".into(), |line| format!("`{line:.80}`")));
                    let path = path.display();
                    return Some(format!("{path} has {saved} in {section}, and this run {ours}"));
                }
            }
        }
    }

    /// Refuses to replace the `--config` file with other content.
    pub fn check_spares_source(&self, path: &Path) -> Result<()> {
        let mut changed = self.sources.iter().filter(|_| self.difference(path).is_some());
        changed.try_for_each(|source| check_spared(source, path))
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        // Shards start together, perhaps on machines that do not see each other's locks, so each
        // writes its own copy and then moves it into place.
        let own = path.with_added_extension(self.shard.to_string());
        save(&own, self.text.as_bytes())?;
        fs::rename(own, path).during(path.display())
    }
}
