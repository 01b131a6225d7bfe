use std::collections::HashMap;
use std::path::{Path, PathBuf};

use cepstra_features::cepstrum::{Moments, Scope, Statistics};
use cepstra_features::rates::{build_at_any_rate, build_near};
use cepstra_features::{Config, Extractor, Sample};
use cepstra_io::{AudioReader, Channel, Format, Precision, ReadOptions};

use crate::error::{Result, refuse, require};
use crate::inputs::opened::Opened;
use crate::options::{CmvnScope, Options};

/// All that decides an utterance's features.
#[derive(Clone)]
pub struct Settings {
    pub config: Config,
    pub audio: ReadOptions,
    pub resample: Option<u32>,
    /// The one rate of these features, where that follows from the audio.
    pub rate: Option<u32>,
    /// Audio that was opened to learn it.
    pub opened: Opened<Result<AudioReader>>,
    pub scope: Option<CmvnScope>,
    /// Set if normalisation is by speaker.
    pub speakers: Option<HashMap<String, Pool>>,
    /// Where commands run, if not in the current folder.
    pub working_folder: Option<PathBuf>,
    /// The format that a toolkit's configuration implies.
    pub toolkit_format: Option<Format>,
    /// Whether it implies the first channel. A saved run may have had the mean, so the call must say.
    pub needs_channel: bool,
    pub precision: Precision,
    pub transpose: bool,
    pub times: bool,
}

/// The statistics of several utterances.
#[derive(Clone, Default)]
pub struct Pool {
    pub statistics: Statistics,
    /// It changes if any of the utterances does, or if one joins or leaves.
    pub digest: u64,
    /// The names of those that gave no statistics.
    pub failed: Vec<String>,
}

impl Settings {
    pub fn new(options: &Options) -> Result<Self> {
        let loaded = options.front_end.clone();
        let (mut config, mut audio) = (loaded.config, loaded.audio);
        // The file applies wherever the call is silent.
        let resample = options.resample.or(loaded.resample);
        let is_by_speaker = loaded.by_speaker
            && config.normalise.moments != Moments::None
            && config.normalise.scope == Scope::Utterance;
        let scope = options.cmvn_scope.or(is_by_speaker.then_some(CmvnScope::Speaker));
        audio.channel = options.channel.unwrap_or(audio.channel);
        audio.ffmpeg = options.ffmpeg;
        audio.corrections = options.corrections.or(audio.corrections);
        audio.raw = options.raw.clone().or(audio.raw);
        if let Some(scope) = scope {
            require!(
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
        Ok(Self {
            needs_channel: loaded.takes_first_channel && audio.channel == Channel::Auto,
            config,
            audio,
            resample,
            rate: resample,
            opened: Opened::default(),
            scope,
            toolkit_format: loaded.toolkit_format,
            speakers: None,
            working_folder: options.manifest.working_folder.clone(),
            precision: options.precision.or(loaded.precision).unwrap_or(Precision::F32),
            transpose: options.transpose || loaded.transpose,
            times: options.times || loaded.times,
        })
    }

    /// Refuses a front-end that would ignore a warp, such as the one that `table` has.
    pub fn check_warps(&self, warp: f64, table: &Path) -> Result<()> {
        // A warp that is out of range fails its own utterances alone.
        let warped = |warp| {
            let mut config = self.config.clone();
            config.vtln.warp = warp;
            build_at_any_rate(&config)
        };
        if let Err(error) = warped(warp).or_else(|_| warped(0.99)) {
            refuse!(
                "{} cannot be applied, so pass --no-warp to ignore it: {error}",
                table.display()
            );
        }
        Ok(())
    }

    /// The extractor for a file at `rate`, and the reason if it needs another rate unasked.
    pub fn extractor<T: Sample>(
        &self,
        config: &Config,
        rate: u32,
    ) -> Result<(Extractor<T>, Option<String>)> {
        Ok(build_near(config, self.resample.unwrap_or(rate))?)
    }
}
