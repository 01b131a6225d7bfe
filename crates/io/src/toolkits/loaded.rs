use cepstra_features::{Auto, Config};

use crate::{Channel, Format, Precision, ReadOptions};

/// What a configuration file asks for: a front-end, and perhaps how to run it on files.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LoadedConfig {
    /// The front-end.
    pub config: Config,
    /// How to read audio.
    pub audio: ReadOptions,
    /// The rate to resample audio to.
    pub resample: Option<u32>,
    /// Whether files are written as values × frames.
    pub transpose: bool,
    /// Whether CSV files get a header and a column of times.
    pub times: bool,
    /// Whether normalisation uses each speaker's statistics, in place of `normalise.scope`.
    pub by_speaker: bool,
    /// The precision of the run that saved the file.
    pub precision: Option<Precision>,
    /// The format that this run wrote.
    pub format: Option<Format>,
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
            audio: ReadOptions::default(),
            resample: None,
            transpose: false,
            times: false,
            by_speaker: false,
            precision: None,
            format: None,
            toolkit_format: None,
            takes_first_channel: false,
            notes: Vec::new(),
        }
    }
}

impl LoadedConfig {
    /// For a caller that brings its own samples: the front-end, held to the rate of
    /// [`resample`](Self::resample), and the notes, with one for each thing that it leaves out.
    pub fn into_front_end(self) -> (Config, Vec<String>) {
        let Self { mut config, mut notes, .. } = self;
        config.signal.sample_rate = self.resample.map_or(config.signal.sample_rate, Auto::Is);
        if let Channel::Index(index) = self.audio.channel {
            notes.push(format!(
                "the file asks for channel {index}, which only `cepstra extract` picks by itself"
            ));
        }
        if self.audio.raw.is_some() {
            notes.push(
                "the file describes audio with no header, which only `cepstra extract` reads"
                    .into(),
            );
        }
        if self.transpose {
            notes.push(
                "the file asks for values × frames, which only `cepstra extract` writes".into(),
            );
        }
        if self.by_speaker {
            notes.push("the file normalises by speaker, which only `cepstra extract` can; here each clip is normalised alone, and the features will differ".into());
        }
        (config, notes)
    }
}
