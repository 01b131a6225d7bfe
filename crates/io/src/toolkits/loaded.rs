use cepstra_features::{Auto, Config};

use crate::{Channel, Format, RunOptions};

/// What a configuration file asks for: a front-end, and perhaps how to run it on files.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LoadedConfig {
    /// The front-end.
    pub config: Config,
    /// How to run it on files.
    pub run: RunOptions,
    /// The format that the file's toolkit writes whatever an output is called, if it has one.
    pub toolkit_format: Option<Format>,
    /// Whether the file's toolkit takes the first of several channels, where cepstra would average.
    pub takes_first_channel: bool,
    /// What the user should know of how the file was taken.
    pub notes: Vec<String>,
}

impl From<Config> for LoadedConfig {
    fn from(config: Config) -> Self {
        Self {
            config,
            run: RunOptions::default(),
            toolkit_format: None,
            takes_first_channel: false,
            notes: Vec::new(),
        }
    }
}

impl LoadedConfig {
    /// For a caller that brings its own samples: the front-end, held to the rate of
    /// [`resample`](crate::AudioOptions::resample), and the notes, with one for each thing that it leaves out.
    pub fn into_front_end(self) -> (Config, Vec<String>) {
        let Self { mut config, run, mut notes, .. } = self;
        config.signal.sample_rate = run.resample.map_or(config.signal.sample_rate, Auto::Is);
        if let Some(Channel::Index(index)) = run.channel {
            notes.push(format!(
                "the file asks for channel {index}, which only `cepstra extract` picks by itself"
            ));
        }
        if run.raw_rate.is_some() {
            notes.push(
                "the file describes audio with no header, which only `cepstra extract` reads"
                    .into(),
            );
        }
        if run.transpose {
            notes.push(
                "the file asks for values × frames, which only `cepstra extract` writes".into(),
            );
        }
        if let Some(scope) = run.cmvn_scope {
            notes.push(format!("the file normalises by {}, which only `cepstra extract` can; here each clip is normalised alone, and the features will differ", scope.name()));
        }
        (config, notes)
    }
}
