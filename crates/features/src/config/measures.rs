use cepstra_spectral::SpectralShape;
use serde::{Deserialize, Deserializer, Serialize, de};
use toml::Value;

use super::reading::read;

/// Measures of each frame, as `librosa.feature` defines them.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MeasuresConfig {
    /// The measures that come out, in order. The default is all.
    #[serde(deserialize_with = "list_or_names")]
    #[cfg_attr(feature = "schema", schemars(extend("type" = ["array", "string"])))]
    pub list: Vec<Measure>,
    /// The share of the spectrum that lies below the roll-off frequency.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub roll_off: f64,
    /// The least power, for the flatness.
    #[cfg_attr(feature = "schema", schemars(range(min = f32::MIN_POSITIVE, max = 1e30)))]
    pub floor: f64,
}

/// A command line gives `rms,centroid` more easily than a list of quoted names.
fn list_or_names<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Measure>, D::Error> {
    let list = match Value::deserialize(deserializer)? {
        Value::String(names) => {
            names.trim_matches(['[', ']']).split(',').map(str::trim).collect::<Vec<_>>().into()
        }
        list => list,
    };
    read(list).map_err(de::Error::custom)
}

/// One value that describes a frame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Measure {
    /// The root mean square of the samples, before the window.
    Rms,
    /// The changes of sign for each sample. The signal's end samples stand in for any padding.
    #[serde(alias = "zcr", alias = "zero_crossing_rate")]
    ZeroCrossingRate,
    /// The spectrum's centroid in Hz.
    Centroid,
    /// Its spread about the centroid in Hz.
    Bandwidth,
    /// The frequency in Hz below which most of it lies.
    #[serde(alias = "rolloff", alias = "roll_off")]
    RollOff,
    /// Its flatness, from 0 for a tone to 1.
    Flatness,
}

impl Measure {
    /// Those of the spectrum, in the order in which [`SpectralShape`] gives them.
    pub(crate) const SPECTRAL: [Self; 4] =
        [Self::Centroid, Self::Bandwidth, Self::RollOff, Self::Flatness];

    pub(crate) fn column_name(self) -> &'static str {
        match self {
            Self::Rms => "rms",
            Self::ZeroCrossingRate => "zero_crossing_rate",
            Self::Centroid => "centroid",
            Self::Bandwidth => "bandwidth",
            Self::RollOff => "roll_off",
            Self::Flatness => "flatness",
        }
    }
}

impl Default for MeasuresConfig {
    fn default() -> Self {
        let SpectralShape { roll_off, floor, .. } = SpectralShape::default();
        let list = [&[Measure::Rms, Measure::ZeroCrossingRate][..], &Measure::SPECTRAL].concat();
        Self { list, roll_off, floor }
    }
}

impl MeasuresConfig {
    pub(crate) fn needs_spectrum(&self) -> bool {
        self.list.iter().any(|measure| Measure::SPECTRAL.contains(measure))
    }
}
