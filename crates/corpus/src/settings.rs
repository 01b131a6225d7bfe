use std::collections::HashMap;
use std::path::{Path, PathBuf};

use cepstra_features::cepstrum::{Moments, Scope, Statistics};
use cepstra_features::rates::{build_at_any_rate, build_near};
use cepstra_features::{Config, Extractor, Sample};
use cepstra_io::{AudioReader, Channel, CmvnScope, Format, Precision, ReadOptions, RunOptions};
use cepstra_options::Declared;

use crate::error::{Error, Result, refuse, require};
use crate::inputs::opened::Opened;
use crate::options::Options;

/// All that decides an utterance's features.
#[derive(Clone)]
pub struct Settings {
    pub config: Config,
    /// The call's options, and the file's wherever the call is silent.
    pub run: RunOptions,
    /// Those of them that a reader takes.
    pub audio: ReadOptions,
    /// The one rate of these features, where that follows from the audio.
    pub rate: Option<u32>,
    /// Audio that was opened to learn it.
    pub opened: Opened<Result<AudioReader>>,
    /// Set if normalisation is by speaker.
    pub speakers: Option<HashMap<String, Pool>>,
    /// Where commands run, if not in the current folder.
    pub working_folder: Option<PathBuf>,
    /// The format that a toolkit's configuration implies.
    pub toolkit_format: Option<Format>,
    /// Whether it implies the first channel. A saved run may have had the mean, so the call must say.
    pub needs_channel: bool,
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
        let (mut config, mut saved) = (loaded.config, loaded.run);
        // The call may have changed the normalisation that the saved scope was for.
        saved.cmvn_scope.take_if(|_| {
            config.normalise.moments == Moments::None || config.normalise.scope != Scope::Utterance
        });
        let mut run = options.run.or(&saved).map_err(Error::refused)?;
        run.precision.get_or_insert(Precision::F32);
        let audio = run.read_options().map_err(Error::Input)?;
        // A record states the defaults too.
        audio.raw.iter().for_each(|format| run.set_raw(format));
        if let Some(scope) = run.cmvn_scope {
            require!(
                config.normalise.moments != Moments::None,
                "`Options::cmvn_scope` needs `Options::cmvn = mean` or `Options::cmvn = mean-var`"
            );
            config.normalise.scope =
                if scope == CmvnScope::Sliding { Scope::Sliding } else { Scope::Utterance };
        }
        match run.resample {
            Some(rate) => drop(Extractor::<f32>::new(&config, rate)?),
            None => drop(build_at_any_rate(&config)?),
        }
        Ok(Self {
            needs_channel: loaded.takes_first_channel && audio.channel == Channel::Auto,
            config,
            audio,
            rate: run.resample,
            run,
            opened: Opened::default(),
            toolkit_format: loaded.toolkit_format,
            speakers: None,
            working_folder: options.manifest.working_folder.clone(),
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
                "{} cannot be applied, so pass `Options::no_warp = true` to ignore it: {error}",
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
        Ok(build_near(config, self.run.resample.unwrap_or(rate))?)
    }
}
