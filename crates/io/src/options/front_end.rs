//! The options that choose a front-end.

use std::ffi::OsStr;
use std::path::PathBuf;

use cepstra_features::engine::Overflow;
use cepstra_features::{Auto, Config, Preset};
use cepstra_files::{Error, Result, require};
use cepstra_options::{Kind, Value, choice, declare};

use crate::front_ends::{apply_settings, file_named, join_named};
use crate::toolkits::{LoadedConfig, apply_statistics, read_config};

declare! {
    /// The options that choose a front-end. They apply in this order.
    #[derive(Debug, Clone, PartialEq)]
    #[non_exhaustive]
    pub struct FrontEndOptions {
        /// The preset; `cepstra presets` lists them. The default is mfcc.
        #[option(heading = "Front-end", short = 'p', value_name = "NAME")]
        pub preset: Option<String>,
        /// A model's folder or its preprocessor_config.json, or a configuration: TOML, HTK's, a
        /// Kaldi .conf, or Sphinx's feat.params.
        #[option(short = 'c', value_name = "PATH")]
        pub config: Option<PathBuf>,
        /// Append another preset's or file's values to each frame; give it once for each.
        #[option(value_name = "PRESET_OR_FILE")]
        pub join: Vec<String>,
        /// Change one key, such as bank.count=40; `cepstra presets NAME` shows them all.
        #[option(value_name = "KEY=VALUE")]
        pub set: Vec<String>,
        /// Analyse a long recording in consecutive windows, each as a clip of its own. They have
        /// the length that the model takes, or one such as 30s.
        #[option(value_name = "LENGTH")]
        pub windows: Windows = Windows::Off,
        /// Cut a longer recording at the length that the model takes.
        pub truncate: bool,
        /// Append this many orders of deltas.
        #[option(value_name = "ORDER")]
        pub deltas: Option<usize>,
        /// Normalise each coefficient.
        #[option(value_name = "WHAT")]
        pub cmvn: Option<Cmvn>,
        /// Normalise with a model's statistics: Kaldi's global CMVN matrix, WeNet's global_cmvn, or
        /// FunASR's am.mvn.
        #[option(value_name = "FILE")]
        pub cmvn_stats: Option<PathBuf>,
    }
}

impl FrontEndOptions {
    /// The front-end, and whatever else its file asks for.
    pub fn load(&self) -> Result<LoadedConfig> {
        let mut loaded = self.start()?;
        for name in &self.join {
            loaded.notes.extend(join_named(&mut loaded.config, name)?);
        }
        self.change(&mut loaded.config)?;
        Ok(loaded)
    }

    /// The first part of [`load`](Self::load): the preset, changed by the file.
    pub fn start(&self) -> Result<LoadedConfig> {
        let preset = self.preset.as_deref().map(str::parse::<Preset>).transpose()?;
        match &self.config {
            Some(path) => read_config(path, preset),
            None => Ok(preset.unwrap_or(Preset::Mfcc).config().into()),
        }
    }

    /// The last part of [`load`](Self::load): all that follows the joins.
    pub fn change(&self, config: &mut Config) -> Result<()> {
        apply_settings(config, &self.set)?;
        if let Windows::Of(length) = &self.windows {
            let refusal = |error| Error::content(format_args!("`Options::windows`: {error}"));
            config.set("signal.duration", length).map_err(refusal)?;
        }
        if self.windows != Windows::Off {
            require!(!self.truncate, "give only one of `Options::truncate` and `Options::windows`");
            require!(
                config.signal.duration != Auto::Auto,
                "this front-end takes clips of any length, so name one, as in \
                 `Options::windows = 30s`"
            );
            config.signal.overflow = Overflow::Windows;
        }
        if self.truncate {
            config.truncate()?;
        }
        config.deltas.order = self.deltas.unwrap_or(config.deltas.order);
        if let Some(moments) = self.cmvn {
            config.set("normalise.moments", moments.name())?;
        }
        self.cmvn_stats.as_ref().map_or(Ok(()), |path| apply_statistics(config, path))
    }

    /// The files that they name, which no output may replace.
    pub fn files(&self) -> Vec<PathBuf> {
        let joined = self.join.iter().filter_map(|name| file_named(name)).map(PathBuf::from);
        self.config.iter().chain(&self.cmvn_stats).cloned().chain(joined).collect()
    }
}

choice! {
    /// What normalisation evens out.
    pub enum Cmvn {
        /// The mean.
        Mean = "mean",
        /// The mean and the variance.
        MeanVar = "mean-var",
    }
}

/// Whether a long recording is analysed in windows.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Windows {
    /// It is not, unless the front-end says so.
    Off,
    /// In windows of the length that the model takes.
    On,
    /// In windows of this length, such as `30s`.
    Of(String),
}

impl Value for Windows {
    const KIND: Kind = Kind::SwitchOrText;

    fn read(text: &OsStr) -> Result<Self, String> {
        Ok(match text.to_str() {
            Some("false") => Self::Off,
            Some("true") => Self::On,
            _ => Self::Of(String::read(text)?),
        })
    }

    fn text(&self) -> String {
        match self {
            Self::Off => "false".into(),
            Self::On => "true".into(),
            Self::Of(length) => length.clone(),
        }
    }
}
