//! An extractor for audio at any rate.

use cepstra_features::engine::check;
use cepstra_features::rates::build_near;
use cepstra_features::{Auto, Config, Extractor};
use cepstra_io::LoadedConfig;

use crate::{Error, Feed, Holding, Result};

/// A front-end for audio at one rate. If it cannot run there, it resamples as the command does.
#[derive(Debug)]
pub struct FrontEnd {
    config: Config,
    extractor: Extractor<f32>,
    input_rate: u32,
    notes: Vec<String>,
}

impl FrontEnd {
    /// Builds what [`read_config`](crate::read_config) gave, for audio at `input_rate`.
    pub fn new(loaded: LoadedConfig, input_rate: u32) -> Result<Self> {
        check::sample_rate(input_rate)?;
        if let (Some(asked), Auto::Is(own)) =
            (loaded.run.resample, loaded.config.signal.sample_rate)
            && asked != own
        {
            return Err(Error::Config(format!(
                "extract.resample = {asked} and signal.sample_rate = {own} disagree; drop one"
            )));
        }
        let (config, mut notes) = loaded.into_front_end();
        let (extractor, rate_note) = build_near(&config, input_rate)?;
        notes.extend(rate_note);
        let mut front_end = Self { config, extractor, input_rate, notes };
        if let Some(seconds) = front_end.longest_seconds() {
            front_end.notes.push(format!(
                "the front-end takes only the first {} s; signal.overflow = \"keep\" or \"windows\" gives all of a longer recording",
                (10.0 * seconds).round() / 10.0
            ));
        }
        Ok(front_end)
    }

    /// How much of a signal it takes, if it leaves out the rest.
    pub fn longest_seconds(&self) -> Option<f64> {
        let samples = self.extractor.longest_signal()?;
        Some(samples as f64 / f64::from(self.extractor.sample_rate()))
    }

    /// The configuration that the text stands for.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// The extractor within, which counts samples at its own rate.
    pub fn extractor(&self) -> &Extractor<f32> {
        &self.extractor
    }

    /// The rate of the audio that it takes, in Hz.
    pub fn input_rate(&self) -> u32 {
        self.input_rate
    }

    /// What the user should know, such as that the audio is resampled or cut short.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The number of frames that `samples` input samples give, before `vad.drop` leaves any out.
    pub fn frame_count(&self, samples: usize) -> usize {
        let scaled = samples as u128 * u128::from(self.extractor.sample_rate());
        let resampled = scaled.div_ceil(self.input_rate.into());
        // No memory holds more, and the count of frames cannot overflow below it.
        self.extractor.frame_count(resampled.min(isize::MAX as u128) as usize)
    }

    /// A stream of audio at `rate`, which is resampled straight to the extractor's own rate.
    pub fn feed(&self, rate: u32, holding: Holding) -> Result<Feed> {
        Feed::new(&self.extractor, rate, holding)
    }
}
