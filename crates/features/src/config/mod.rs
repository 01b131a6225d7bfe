mod advice;
mod overlay;
mod sections;
mod text;

use cepstra_cepstrum::{
    AffineConfig, DctConfig, DeltaConfig, LogConfig, NormaliseConfig, PadConfig, ProjectionConfig,
    SpliceConfig,
};
use cepstra_core::{FrameConfig, SignalConfig};
use cepstra_energy::EnergyConfig;
use cepstra_filterbank::{MelBank, Vtln, Weighting};
use cepstra_spectral::PeriodogramConfig;
use serde::{Deserialize, Serialize};

pub(crate) use self::overlay::overlay;
pub use self::sections::{BandFilter, Bank, Cepstra, Compression, PlpConfig, Spectrum, Tap};
use self::text::Version;

/// A whole front-end as plain data. The steps run in the order of the fields.
///
/// The default is the `mfcc` preset.
///
/// ```
/// use cepstra_features::Preset;
///
/// let mut config = Preset::Mfcc.config();
/// config.deltas.order = 2;
/// config.set("bank.count", "40")?;
/// assert_eq!(config, config.to_toml().parse()?);
/// # Ok::<(), cepstra_features::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    version: Version,
    /// The point at which the chain up to `cepstra` stops. The steps from `energy` on always follow.
    pub output: Tap,
    /// Scale, dither and pre-emphasis of the whole signal.
    pub signal: SignalConfig,
    /// Framing and the window.
    pub frame: FrameConfig,
    /// The estimator.
    pub spectrum: Spectrum,
    /// The filterbank.
    pub bank: Bank,
    /// The warp of the bank's frequencies.
    pub vtln: Vtln,
    /// A filter along time on each band.
    pub band_filter: BandFilter,
    /// Loudness and other weights that depend on frequency.
    pub weighting: Weighting,
    /// The logarithm or power law.
    pub compression: Compression,
    /// The step to cepstra.
    pub cepstra: Cepstra,
    /// The frame's log energy.
    pub energy: EnergyConfig,
    /// Mean and variance normalisation.
    pub normalise: NormaliseConfig,
    /// Time derivatives.
    pub deltas: DeltaConfig,
    /// Splicing and stacking.
    pub splice: SpliceConfig,
    /// A linear map, such as a fitted LDA.
    pub projection: ProjectionConfig,
    /// Frames of zeros at the end.
    pub pad: PadConfig,
    /// A fixed shift and scale.
    pub affine: AffineConfig,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            version: Version,
            output: Tap::Cepstra,
            signal: SignalConfig::default(),
            frame: FrameConfig::default(),
            spectrum: Spectrum::Periodogram(PeriodogramConfig::default()),
            bank: Bank::Mel(MelBank::default()),
            vtln: Vtln::default(),
            band_filter: BandFilter::None,
            weighting: Weighting::default(),
            compression: Compression::Log(LogConfig::default()),
            cepstra: Cepstra::Dct(DctConfig::default()),
            energy: EnergyConfig::default(),
            normalise: NormaliseConfig::default(),
            deltas: DeltaConfig::default(),
            splice: SpliceConfig::default(),
            projection: ProjectionConfig::default(),
            pad: PadConfig::default(),
            affine: AffineConfig::default(),
        }
    }
}

impl Config {
    /// The front-end whose output is what `normalise` takes in: the one to gather statistics with.
    #[must_use]
    pub fn before_normalisation(&self) -> Self {
        let Self { normalise, deltas, splice, projection, pad, affine, .. } = Self::default();
        Self { normalise, deltas, splice, projection, pad, affine, ..self.clone() }
    }
}
