//! The sections that choose between kinds of stage. In TOML the key `kind` makes the choice.
//!
//! An empty `description` lets a kind keep the fuller comment of its configuration in the schema.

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
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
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
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Pitch {
    /// Boersma's normalised autocorrelation with a best path.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Autocorrelation(AutocorrelationConfig),
    /// librosa's YIN.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Yin(YinConfig),
    /// librosa's pYIN.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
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
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Spectrum {
    /// The power spectrum.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Periodogram(PeriodogramConfig),
    /// The linear-prediction envelope of a frame: ε/|A(e^jω)|², for the predictor A and its error ε
    /// from the Levinson-Durbin recursion.
    Lp(LpConfig),
    /// The minimum variance distortionless response envelope of a frame, with the warping and the
    /// scaling of Wölfel and McDonough (2005).
    Mvdr(MvdrConfig),
    /// The energies of wavelet packets.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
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
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Bank {
    /// Each value of the spectrum is a band.
    #[serde(deserialize_with = "no_keys")]
    None,
    /// Triangles evenly spaced on a scale.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Mel(MelBank),
    /// Slaney's triangles, or evenly spaced ones.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    LinearLog(LinearLogBank),
    /// Human-factor triangles.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Hfcc(HfccBank),
    /// PLP's critical bands.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Bark(BarkBank),
    /// Triangles evenly spaced on the spectrum's own axis.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Uniform(UniformBank),
    /// Filters in time, for [`Spectrum::Teager`] and [`Spectrum::SquaredAmplitude`].
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    BandPass(BandPassBank),
    /// The power responses of gammatone filters, as weights on a spectrum.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Gammatone(GammatoneBank),
}

/// A filter along time on each band.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum BandFilter {
    /// No filter.
    #[serde(deserialize_with = "no_keys")]
    None,
    /// RASTA.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Rasta(RastaConfig),
    /// Sphinx's noise removal.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Denoise(DenoiseConfig),
    /// PNCC's medium-time processing.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    MediumTime(MediumTimeConfig),
    /// The noise suppression of the `robust` preset.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Suppress(SuppressConfig),
}

/// What takes the recording's level out of the bands.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Level {
    /// The level is left as it is.
    #[serde(deserialize_with = "no_keys")]
    None,
    /// PNCC's power normalisation.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    MeanPower(MeanPowerConfig),
}

/// How bands are compressed.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Compression {
    /// The bands are not compressed.
    #[serde(deserialize_with = "no_keys")]
    None,
    /// A logarithm.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Log(LogConfig),
    /// A power law.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    PowerLaw(PowerLawConfig),
    /// Per-channel energy normalisation.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Pcen(PcenConfig),
}

/// How cepstra are made.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "kebab-case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Cepstra {
    /// By a DCT of the compressed bands.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Dct(DctConfig),
    /// From an all-pole model of the compressed bands.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
    Plp(PlpConfig),
    /// From the predictor of a [`Spectrum::Lp`], with no bank or compression between.
    #[cfg_attr(feature = "schema", schemars(description = ""))]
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
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlpConfig {
    /// The model order, below the number of bands with their duplicates.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = cepstra_spectral::HIGHEST_ORDER)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-also" = "and below the number of bands")))]
    pub order: usize,
    /// Whether the first and last bands are repeated outward.
    pub duplicate_edges: bool,
    /// The transform from bands to an autocorrelation.
    pub autocorrelation: Extension,
    /// White noise added in proportion to the frame's energy.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub relative_noise: f64,
    /// White noise added to every frame.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1e20)))]
    pub absolute_noise: f64,
    /// The number of coefficients that come out.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = 4096)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "values")))]
    pub count: usize,
    /// Where c0 goes.
    pub c0: C0,
    /// The length L of the lifter, which multiplies cₙ by 1 + (L/2)·sin(πn/L). 0 is no lifter.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 10_000)))]
    pub lifter: f64,
    /// A factor on every coefficient.
    #[cfg_attr(feature = "schema", schemars(range(min = -1_000_000, max = 1_000_000)))]
    pub gain: f64,
    /// The least prediction error ε under the logarithm.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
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
