//! The sections that choose between kinds of stage. In TOML the key `kind` makes the choice.

use cepstra_cepstrum::{
    C0, DctConfig, DenoiseConfig, LogConfig, MeanPowerConfig, MediumTimeConfig, PcenConfig,
    PowerLawConfig, PredictorCepstraConfig, RastaConfig, SuppressConfig,
};
use cepstra_filterbank::{
    BandPassBank, BarkBank, GammatoneBank, HfccBank, LinearLogBank, MelBank, UniformBank,
};
use cepstra_pitch::{AutocorrelationConfig, PyinConfig, YinConfig};
use cepstra_spectral::{
    Extension, Levinson, LpConfig, MvdrConfig, PeriodogramConfig, WaveletPacketConfig,
};
use serde::{Deserialize, Deserializer, Serialize};

/// Serde would let any key pass beside a kind that has none.
fn no_keys<'de, D: Deserializer<'de>>(deserializer: D) -> Result<(), D::Error> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Empty {}

    Empty::deserialize(deserializer).map(drop)
}

/// A point in the chain, at which to stop or to add a stage.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Tap {
    /// After the window.
    Frames,
    /// After the estimator: a spectrum or an envelope.
    Spectrum,
    /// After the bank, the band filter, the level and the weighting.
    Bands,
    /// After the compression.
    LogBands,
    /// After the cepstra.
    Cepstra,
    /// After the pitch tracker, which takes the frames in place of an estimator.
    Pitch,
    /// After the pitch features that are made from its track.
    PitchFeatures,
    /// After the measures of the samples and the spectrum.
    Measures,
    /// After the voice-activity mask that is made from the log energy.
    Vad,
}

impl Tap {
    /// Whether it lies on the way from the frames to the cepstra.
    pub fn leads_to_cepstra(self) -> bool {
        matches!(self, Self::Frames | Self::Spectrum | Self::Bands | Self::LogBands | Self::Cepstra)
    }
}

/// The pitch tracker.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Pitch {
    /// Boersma's normalised autocorrelation with a best path.
    Autocorrelation(AutocorrelationConfig),
    /// librosa's YIN.
    Yin(YinConfig),
    /// librosa's pYIN.
    Pyin(PyinConfig),
}

impl Pitch {
    /// The highest pitch in Hz, whichever the kind.
    pub fn high_hz(&self) -> f64 {
        match self {
            Self::Autocorrelation(tracker) => tracker.high_hz,
            Self::Yin(tracker) => tracker.high_hz,
            Self::Pyin(tracker) => tracker.high_hz,
        }
    }
}

/// How a frame's power is estimated.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Spectrum {
    /// The power spectrum.
    Periodogram(PeriodogramConfig),
    /// The linear-prediction envelope.
    Lp(LpConfig),
    /// The MVDR envelope.
    Mvdr(MvdrConfig),
    /// The energies of wavelet packets.
    WaveletPackets(WaveletPacketConfig),
    /// The mean Teager-Kaiser energy of each filter's output. It needs a [`Bank::BandPass`] bank.
    #[serde(deserialize_with = "no_keys")]
    Teager,
    /// The mean squared amplitude of each filter's output. It needs a [`Bank::BandPass`] bank.
    #[serde(deserialize_with = "no_keys")]
    SquaredAmplitude,
}

/// The filterbank.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Bank {
    /// Each value of the spectrum is a band.
    #[serde(deserialize_with = "no_keys")]
    None,
    /// Triangles evenly spaced on a scale.
    Mel(MelBank),
    /// Slaney's triangles, or evenly spaced ones.
    LinearLog(LinearLogBank),
    /// Human-factor triangles.
    Hfcc(HfccBank),
    /// PLP's critical bands.
    Bark(BarkBank),
    /// Triangles evenly spaced on the spectrum's own axis.
    Uniform(UniformBank),
    /// Filters in time, for [`Spectrum::Teager`] and [`Spectrum::SquaredAmplitude`].
    BandPass(BandPassBank),
    /// The power responses of gammatone filters, as weights on a spectrum.
    Gammatone(GammatoneBank),
}

/// A filter along time on each band.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum BandFilter {
    /// No filter.
    #[serde(deserialize_with = "no_keys")]
    None,
    /// RASTA.
    Rasta(RastaConfig),
    /// Sphinx's noise removal.
    Denoise(DenoiseConfig),
    /// PNCC's medium-time processing.
    MediumTime(MediumTimeConfig),
    /// The noise suppression of the `robust` preset.
    Suppress(SuppressConfig),
}

/// What takes the recording's level out of the bands.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Level {
    /// The level is left as it is.
    #[serde(deserialize_with = "no_keys")]
    None,
    /// PNCC's power normalisation.
    MeanPower(MeanPowerConfig),
}

/// How bands are compressed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Compression {
    /// The bands are not compressed.
    #[serde(deserialize_with = "no_keys")]
    None,
    /// A logarithm.
    Log(LogConfig),
    /// A power law.
    PowerLaw(PowerLawConfig),
    /// Per-channel energy normalisation.
    Pcen(PcenConfig),
}

/// How cepstra are made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Cepstra {
    /// By a DCT of the compressed bands.
    Dct(DctConfig),
    /// From an all-pole model of the compressed bands.
    Plp(PlpConfig),
    /// From the predictor of a [`Spectrum::Lp`], with no bank or compression between.
    Predictor(PredictorCepstraConfig),
    /// The compressed bands themselves, and then c0 alone: HTK's `FBANK_0`.
    #[serde(deserialize_with = "no_keys")]
    BandsAndC0,
}

impl Spectrum {
    /// The order of an LP or MVDR envelope.
    pub fn order_mut(&mut self) -> Option<&mut usize> {
        match self {
            Self::Lp(lp) => Some(&mut lp.order),
            Self::Mvdr(mvdr) => Some(&mut mvdr.order),
            _ => None,
        }
    }
}

impl Cepstra {
    /// Where c0 goes, whichever the kind.
    pub fn c0(&self) -> C0 {
        match self {
            Self::Dct(dct) => dct.c0,
            Self::Plp(plp) => plp.c0,
            Self::Predictor(predictor) => predictor.c0,
            Self::BandsAndC0 => C0::Last,
        }
    }
}

/// PLP's back end: the bands' autocorrelation, Levinson-Durbin, and cepstra from the predictor.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlpConfig {
    /// The model order, below the number of bands with their duplicates.
    pub order: usize,
    /// Whether the first and last bands are repeated outward.
    pub duplicate_edges: bool,
    /// The transform from bands to an autocorrelation.
    pub autocorrelation: Extension,
    /// See [`Levinson::relative_noise`].
    pub relative_noise: f64,
    /// See [`Levinson::absolute_noise`].
    pub absolute_noise: f64,
    /// See [`PredictorCepstraConfig::count`].
    pub count: usize,
    /// See [`PredictorCepstraConfig::c0`].
    pub c0: C0,
    /// See [`PredictorCepstraConfig::lifter`].
    pub lifter: f64,
    /// See [`PredictorCepstraConfig::gain`].
    pub gain: f64,
    /// See [`PredictorCepstraConfig::error_floor`].
    pub error_floor: f64,
}

impl Default for PlpConfig {
    fn default() -> Self {
        let Levinson { order, relative_noise, absolute_noise, .. } = Levinson::new(12);
        let PredictorCepstraConfig { count, c0, lifter, gain, error_floor, .. } =
            PredictorCepstraConfig::default();
        Self {
            order,
            duplicate_edges: true,
            autocorrelation: Extension::Idft,
            relative_noise,
            absolute_noise,
            count,
            c0,
            lifter,
            gain,
            error_floor,
        }
    }
}

impl PlpConfig {
    pub(crate) fn levinson(&self) -> Levinson {
        Levinson::new(self.order).noise(self.relative_noise, self.absolute_noise)
    }

    pub(crate) fn cepstra(&self) -> PredictorCepstraConfig {
        let mut cepstra = PredictorCepstraConfig::new(self.count);
        (cepstra.c0, cepstra.lifter) = (self.c0, self.lifter);
        (cepstra.gain, cepstra.error_floor) = (self.gain, self.error_floor);
        cepstra
    }
}
