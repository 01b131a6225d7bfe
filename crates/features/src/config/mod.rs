mod advice;
mod changes;
mod measures;
mod overlay;
mod reading;
mod sections;
mod special;
mod tables;
mod text;
mod version;

use cepstra_cepstrum::{
    AffineConfig, ArmaConfig, DctConfig, DeltaConfig, LogConfig, NormaliseConfig, PadConfig,
    ProjectionConfig, SpliceConfig,
};
use cepstra_core::{Auto, Error, FrameConfig, Overflow, Result, SignalConfig};
use cepstra_energy::{EnergyConfig, VadConfig};
use cepstra_filterbank::{MelBank, Vtln, Weighting};
use cepstra_pitch::{AutocorrelationConfig, PitchFeaturesConfig};
use cepstra_spectral::PeriodogramConfig;
use serde::{Deserialize, Serialize};

pub(crate) use self::changes::in_branch;
pub use self::measures::{Measure, MeasuresConfig};
pub(crate) use self::reading::read;
pub use self::sections::{
    BandFilter, Bank, Cepstra, Compression, Level, Pitch, PlpConfig, Spectrum, Tap,
};
pub(crate) use self::tables::lay_over;
use self::version::Version;

/// A whole front-end as plain data. The steps run in the order of the fields.
///
/// The default is the `mfcc` preset.
///
/// # Examples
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
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Config {
    /// The version of the file format.
    #[cfg_attr(feature = "schema", schemars(with = "u32", extend("const" = 1)))]
    version: Version,
    /// The point at which the analysis stops. The steps from `energy` onwards still apply.
    pub output: Tap,
    /// Scale, dither and pre-emphasis of the whole signal.
    pub signal: SignalConfig,
    /// Framing and the window.
    pub frame: FrameConfig,
    /// How each frame's spectrum is estimated.
    pub spectrum: Spectrum,
    /// The filterbank.
    pub bank: Bank,
    /// The warp of the bank's frequencies.
    pub vtln: Vtln,
    /// A filter along time on each band.
    pub band_filter: BandFilter,
    /// The normalisation of the bands' level.
    pub level: Level,
    /// Loudness and other weights that depend on frequency.
    pub weighting: Weighting,
    /// The logarithm, power law or PCEN.
    pub compression: Compression,
    /// The step to cepstra.
    pub cepstra: Cepstra,
    /// The tracker, if the output is the pitch or its features.
    pub pitch: Pitch,
    /// The step from a track to pitch features, if they are the output.
    pub pitch_features: PitchFeaturesConfig,
    /// The measures, if they are the output.
    pub measures: MeasuresConfig,
    /// The rule of voice activity, if its mask is the output.
    pub vad: VadConfig,
    /// The frame's log energy.
    pub energy: EnergyConfig,
    /// Further analyses of the same signal, whose values are appended to each frame. In a file, list
    /// presets as `join = ["pitch"]`, or give each analysis a `[[join]]` table of keys.
    ///
    /// Each has its own window and post-processing. Its frames are centred on this one's, so it must
    /// have the same hop, which it takes unless it states one. Its `frame.edges`, `frame.extend` and `pad` are not used. A voice-activity mask is
    /// appended last of all, after the steps below.
    ///
    /// ```
    /// use cepstra_features::{Extractor, Preset};
    ///
    /// let mut config = Preset::Mfcc.config();
    /// config.add_join(Preset::Pitch.config());
    /// let extractor = Extractor::<f32>::new(&config, 16_000)?;
    /// assert_eq!(extractor.column_names()[12..], ["c12", "f0", "strength"]);
    /// # Ok::<(), cepstra_features::Error>(())
    /// ```
    pub join: Vec<Config>,
    /// Mean and variance normalisation.
    pub normalise: NormaliseConfig,
    /// Smoothing along time.
    pub arma: ArmaConfig,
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
            level: Level::None,
            weighting: Weighting::default(),
            compression: Compression::Log(LogConfig::default()),
            cepstra: Cepstra::Dct(DctConfig::default()),
            pitch: Pitch::Autocorrelation(AutocorrelationConfig::default()),
            pitch_features: PitchFeaturesConfig::default(),
            measures: MeasuresConfig::default(),
            vad: VadConfig::default(),
            energy: EnergyConfig::default(),
            join: Vec::new(),
            normalise: NormaliseConfig::default(),
            arma: ArmaConfig::default(),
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
        let Self { normalise, arma, deltas, splice, projection, pad, affine, .. } = Self::default();
        let mut config =
            Self { normalise, arma, deltas, splice, projection, pad, affine, ..self.clone() };
        if self.normalise.after_deltas {
            config.deltas = self.deltas.clone();
        }
        config.join.retain(|branch| branch.output != Tap::Vad);
        config
    }

    /// Appends `analysis` to [`join`](Self::join), at this front-end's hop.
    ///
    /// ```
    /// use cepstra_features::{Extractor, Preset};
    ///
    /// let mut config = Preset::Hifigan.config();
    /// config.add_join(Preset::Pitch.config());
    /// assert_eq!(Extractor::<f32>::new(&config, 22_050)?.hop(), 256);
    /// # Ok::<(), cepstra_features::Error>(())
    /// ```
    pub fn add_join(&mut self, mut analysis: Self) {
        analysis.for_each_analysis(&mut |own| own.frame.hop = self.frame.hop);
        self.join.push(analysis);
    }

    /// Cuts a longer clip at the length that a model's front-end pads to.
    ///
    /// # Errors
    ///
    /// [`Error::Config`] if there is no such length.
    pub fn truncate(&mut self) -> Result<()> {
        if self.signal.duration == Auto::Auto && self.pad.frames == Auto::Auto {
            return Err(Error::config(
                "this front-end takes clips of any length, so there is none to truncate at; set signal.duration",
            ));
        }
        self.for_each_analysis(&mut |own| {
            own.signal.overflow = Overflow::Cut;
            own.pad.keep_longer = false;
        });
        Ok(())
    }

    fn for_each_analysis(&mut self, change: &mut dyn FnMut(&mut Self)) {
        change(self);
        self.join.iter_mut().for_each(|branch| branch.for_each_analysis(change));
    }

    /// Whether a voice-activity mask leaves frames out, so that their number and times depend on
    /// the samples.
    pub fn drops_frames(&self) -> bool {
        (self.output == Tap::Vad && self.vad.drop) || self.join.iter().any(Self::drops_frames)
    }
}
