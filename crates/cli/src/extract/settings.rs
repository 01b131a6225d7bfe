use std::collections::{HashMap, HashSet};

use anyhow::{Result, ensure};
use cepstra_features::cepstrum::{Moments, Scope, Statistics};
use cepstra_features::{Config, Extractor, Preset, Sample};
use cepstra_io::{Format, RawFormat, ReadOptions};

use super::args::{Args, CmvnScope};
use super::inputs::Utterance;
use super::record::saved_flags;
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
    /// The format that a toolkit's configuration implies.
    pub toolkit_format: Option<Format>,
    preset: Preset,
}

impl Settings {
    pub fn new(args: &Args, reporter: &Reporter) -> Result<Self> {
        let loaded = args.front_end.load(None)?;
        loaded.notes.iter().for_each(|note| reporter.note(note));
        let (mut config, mut audio) = (loaded.config, loaded.audio);
        // A saved configuration's flags apply wherever this call is silent.
        let saved = saved_flags(args.front_end.config.as_deref())?;
        let calls = || [args].into_iter().chain(&saved);
        let (channel, resample) =
            (calls().find_map(|call| call.channel), calls().find_map(|call| call.resample));
        let scope = calls().find_map(|call| call.cmvn_scope);
        audio.channel = channel.unwrap_or(audio.channel);
        if let Some((rate, call)) = calls().find_map(|call| Some((call.raw_rate?, call))) {
            audio.raw = Some(RawFormat::new(rate, call.raw_channels, &call.raw_encoding)?);
        }
        if let Some(scope) = scope {
            ensure!(
                config.normalise.moments != Moments::None,
                "--cmvn-scope needs --cmvn mean or --cmvn mean-var"
            );
            config.normalise.scope =
                if scope == CmvnScope::Sliding { Scope::Sliding } else { Scope::Utterance };
        }
        match resample {
            Some(rate) => drop(Extractor::<f32>::new(&config, rate)?),
            None => drop(build_at_any_rate(&config)?),
        }
        let preset = args.front_end.preset.unwrap_or(Preset::Mfcc);
        Ok(Self {
            config,
            audio,
            channel_was_chosen: channel.is_some(),
            resample,
            scope,
            toolkit_format: loaded.format,
            speakers: None,
            preset,
        })
    }

    /// The speakers whose statistics may have changed since an earlier run that lacked `missing`.
    pub fn unsettled_speakers<'a>(
        &self,
        missing: impl Iterator<Item = &'a Utterance>,
    ) -> HashSet<Option<String>> {
        missing
            .filter(|_| self.scope == Some(CmvnScope::Speaker))
            .map(|utterance| utterance.entry.speaker.clone())
            .collect()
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
