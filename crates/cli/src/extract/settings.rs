use std::collections::HashMap;

use anyhow::{Result, ensure};
use cepstra_features::cepstrum::{Moments, Scope, Statistics};
use cepstra_features::{Config, Extractor, Preset, Sample};
use cepstra_io::{RawFormat, ReadOptions};

use super::args::{Args, CmvnScope};
use super::reporter::Reporter;
use crate::front_end::{build_at_any_rate, build_near};

/// All that decides an utterance's features.
#[derive(Clone)]
pub struct Settings {
    pub config: Config,
    pub audio: ReadOptions,
    pub channel_was_chosen: bool,
    pub resample: Option<u32>,
    pub scope: Option<CmvnScope>,
    /// Each speaker's statistics, if normalisation is by speaker.
    pub speakers: Option<HashMap<String, Statistics>>,
    preset: Preset,
}

impl Settings {
    pub fn new(args: &Args, reporter: &Reporter) -> Result<Self> {
        let loaded = args.front_end.load(None)?;
        loaded.notes.iter().for_each(|note| reporter.note(note));
        let (mut config, mut audio) = (loaded.config, loaded.audio);
        audio.channel = args.channel.unwrap_or(audio.channel);
        if let Some(rate) = args.raw_rate {
            audio.raw = Some(RawFormat::new(rate, args.raw_channels, &args.raw_encoding)?);
        }
        if let Some(scope) = args.cmvn_scope {
            ensure!(
                config.normalise.moments != Moments::None,
                "--cmvn-scope needs --cmvn mean or --cmvn mean-var"
            );
            config.normalise.scope =
                if scope == CmvnScope::Sliding { Scope::Sliding } else { Scope::Utterance };
        }
        match args.resample {
            Some(rate) => drop(Extractor::<f32>::new(&config, rate)?),
            None => drop(build_at_any_rate(&config)?),
        }
        let preset = args.front_end.preset.unwrap_or(Preset::Mfcc);
        Ok(Self {
            config,
            audio,
            channel_was_chosen: args.channel.is_some(),
            resample: args.resample,
            scope: args.cmvn_scope,
            speakers: None,
            preset,
        })
    }

    /// The extractor for a file at `rate`, and the reason if it needs another rate unasked.
    pub fn extractor<T: Sample>(
        &self,
        config: &Config,
        rate: u32,
    ) -> Result<(Extractor<T>, Option<String>)> {
        build_near(config, self.preset, self.resample.unwrap_or(rate))
    }
}
