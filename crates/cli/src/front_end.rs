//! The flags that choose a front-end.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use cepstra_features::cepstrum::Moments;
use cepstra_features::engine::Overflow;
use cepstra_features::{Auto, Config, Length, Preset};
use cepstra_io::LoadedConfig;
use cepstra_io::front_ends::apply_settings;
use cepstra_io::front_ends::join_named;

use crate::say::say;

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Front-end")]
#[group(id = "front_end")]
pub struct Args {
    /// The preset; `cepstra presets` lists them [default: mfcc]
    #[arg(short, long, value_name = "NAME")]
    pub preset: Option<Preset>,
    /// A model's folder or its preprocessor_config.json, or a configuration: TOML, HTK's, a Kaldi
    /// .conf, or Sphinx's feat.params
    #[arg(short, long, value_name = "PATH")]
    pub config: Option<PathBuf>,
    /// Append another preset's or file's values to each frame; give it once for each
    #[arg(long, value_name = "PRESET_OR_FILE")]
    pub join: Vec<String>,
    /// Change one key, such as bank.count=40; `cepstra presets NAME` shows them all
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    /// Analyse a long recording in consecutive windows, each as a clip of its own, such as
    /// --windows=30s [default: the length that the model takes]
    #[arg(long, value_name = "LENGTH", require_equals = true)]
    windows: Option<Option<Length>>,
    /// Cut a longer recording at the length that the model takes
    #[arg(long, conflicts_with = "windows")]
    truncate: bool,
    /// Append this many orders of deltas
    #[arg(long, value_name = "ORDER")]
    deltas: Option<usize>,
    /// Normalise each coefficient
    #[arg(long, value_name = "WHAT")]
    cmvn: Option<Cmvn>,
    /// Normalise with a model's statistics: Kaldi's global CMVN matrix, WeNet's global_cmvn, or
    /// FunASR's am.mvn
    #[arg(long, value_name = "FILE")]
    pub cmvn_stats: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Cmvn {
    Mean,
    MeanVar,
}

impl Args {
    pub fn is_given(&self) -> bool {
        *self != Self::default()
    }

    /// The preset (`named`, or else the flag's), changed by the file, `--join`, `--set`, and the
    /// other flags.
    pub fn load(&self, named: Option<Preset>) -> Result<LoadedConfig> {
        let preset = named.or(self.preset);
        let mut loaded = match &self.config {
            Some(path) => cepstra_io::read_config(path, preset)?,
            None => preset.unwrap_or(Preset::Mfcc).config().into(),
        };
        let config = &mut loaded.config;
        for name in &self.join {
            loaded.notes.extend(join_named(config, name)?);
        }
        apply_settings(config, &self.set)?;
        if let Some(length) = self.windows {
            config.signal.overflow = Overflow::Windows;
            config.signal.duration = length.map_or(config.signal.duration, Auto::Is);
            ensure!(
                config.signal.duration != Auto::Auto,
                "this front-end takes clips of any length, so name one, as in --windows=30s"
            );
        }
        if self.truncate {
            config.truncate()?;
        }
        config.deltas.order = self.deltas.unwrap_or(config.deltas.order);
        match self.cmvn {
            Some(Cmvn::Mean) => config.normalise.moments = Moments::Mean,
            Some(Cmvn::MeanVar) => config.normalise.moments = Moments::MeanVar,
            None => {}
        }
        config.normalise.skip_joined &= self.cmvn.is_none();
        if let Some(path) = &self.cmvn_stats {
            cepstra_io::apply_statistics(config, path)?;
        }
        Ok(loaded)
    }
}

/// The front-end alone, with a note for anything else that the file asks for.
pub fn without_run_settings(loaded: LoadedConfig) -> Config {
    let (config, notes) = loaded.into_front_end();
    notes.iter().for_each(|note| say!("note: {note}"));
    config
}
