//! From frames to their pitch.

use cepstra_core::{Error, Result, Sample};
use cepstra_pitch::Tracker;

use super::Assembly;
use crate::columns::Columns;
use crate::{Pitch, Tap};

impl<T: Sample> Assembly<'_, T> {
    pub(super) fn pitch(&mut self) -> Result<()> {
        let config = self.config;
        self.require_time_energy("a pitch tracker has no spectrum")?;
        match &config.pitch {
            Pitch::Autocorrelation(tracker) => self.track(tracker, &["f0", "strength"])?,
            Pitch::Pyin(tracker) => self.track(tracker, &["f0", "probability"])?,
            Pitch::Yin(_) if config.output == Tap::PitchFeatures => {
                let reason = "pitch features need a tracker that tells voiced from unvoiced";
                return Err(Error::parameter("pitch.kind", "\"yin\"", reason));
            }
            Pitch::Yin(tracker) => self.track(tracker, &["f0"])?,
        }
        if self.stops_at(Tap::Pitch)? {
            return Ok(());
        }
        self.add_sequence("pitch_features", |_| config.pitch_features.build())?;
        self.columns = Columns::Named(vec!["voicing", "log_pitch", "log_pitch_delta"]);
        self.stops_at(Tap::PitchFeatures).map(drop)
    }

    fn track(&mut self, tracker: &impl Tracker, names: &[&'static str]) -> Result<()> {
        let (config, framing) = (self.config, self.framing);
        self.add("pitch", |_| tracker.build_evidence(&framing))?;
        self.share(&config.pitch);
        self.columns = Columns::Named(names.to_vec());
        self.add_sequence("pitch", |_| tracker.build_path(&framing))
    }
}
