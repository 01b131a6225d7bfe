//! The sections of a configuration that the search turns, where they are of the kinds that it
//! knows.

use cepstra_features::cepstrum::{DctConfig, LogConfig};
use cepstra_features::energy::EnergyPosition;
use cepstra_features::filterbank::MelBank;
use cepstra_features::spectral::PeriodogramConfig;
use cepstra_features::{Bank, Cepstra, Compression, Config, Spectrum, Tap};

/// An edit does nothing to a section of another kind.
pub trait Parts: Clone {
    fn config(&self) -> &Config;

    fn config_mut(&mut self) -> &mut Config;

    /// A copy with a change.
    fn with(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut copy = self.clone();
        change(&mut copy);
        copy
    }

    fn periodogram(&self) -> Option<&PeriodogramConfig> {
        if let Spectrum::Periodogram(own) = &self.config().spectrum { Some(own) } else { None }
    }

    fn mel(&self) -> Option<&MelBank> {
        if let Bank::Mel(own) = &self.config().bank { Some(own) } else { None }
    }

    /// The logarithm, if the output passes one.
    fn log(&self) -> Option<&LogConfig> {
        match (&self.config().compression, self.config().output) {
            (Compression::Log(own), Tap::LogBands | Tap::Cepstra) => Some(own),
            _ => None,
        }
    }

    /// The DCT, if the output passes one.
    fn dct(&self) -> Option<&DctConfig> {
        match (&self.config().cepstra, self.config().output) {
            (Cepstra::Dct(own), Tap::Cepstra) => Some(own),
            _ => None,
        }
    }

    fn edit_periodogram(&mut self, edit: impl FnOnce(&mut PeriodogramConfig)) {
        if let Spectrum::Periodogram(own) = &mut self.config_mut().spectrum {
            edit(own);
        }
    }

    fn edit_mel(&mut self, edit: impl FnOnce(&mut MelBank)) {
        if let Bank::Mel(own) = &mut self.config_mut().bank {
            edit(own);
        }
    }

    fn edit_log(&mut self, edit: impl FnOnce(&mut LogConfig)) {
        if let Compression::Log(own) = &mut self.config_mut().compression {
            edit(own);
        }
    }

    fn edit_dct(&mut self, edit: impl FnOnce(&mut DctConfig)) {
        if let Cepstra::Dct(own) = &mut self.config_mut().cepstra {
            edit(own);
        }
    }

    fn swap_power_and_magnitude(&mut self) {
        self.edit_periodogram(|periodogram| periodogram.magnitude ^= true);
    }

    /// The place of the log energy in a frame of this width.
    fn energy_column(&self, width: usize) -> Option<usize> {
        match self.config().energy.position {
            EnergyPosition::None => None,
            EnergyPosition::Last => Some(width - 1),
            _ => Some(0),
        }
    }

    /// The pre-emphasis, whether of the signal or within each frame.
    fn pre_emphasis(&self) -> f64 {
        let Config { signal, frame, .. } = self.config();
        if signal.pre_emphasis == 0.0 { frame.pre_emphasis } else { signal.pre_emphasis }
    }

    /// Moves the signal's pre-emphasis into the frames, or the other way.
    fn swap_pre_emphasis(&mut self) {
        let Config { signal, frame, .. } = self.config_mut();
        std::mem::swap(&mut signal.pre_emphasis, &mut frame.pre_emphasis);
    }
}

impl Parts for Config {
    fn config(&self) -> &Config {
        self
    }

    fn config_mut(&mut self) -> &mut Config {
        self
    }
}
