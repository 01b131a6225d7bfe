//! Our own TOML: a front-end, and a table `[extract]` for what else decides a run's features.

use cepstra_features::cepstrum::Moments;
use cepstra_features::{Config, Preset};
use serde::{Deserialize, Serialize};
use toml::{Table, Value};

use super::LoadedConfig;
use crate::error::require;
use crate::{Channel, Error, Format, LengthFrom, Precision, RawFormat, Result};

const SECTION: &str = "extract";

/// The keys are the flags of `cepstra extract`.
#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Extract {
    format: Option<Format>,
    precision: Option<Precision>,
    transpose: Option<bool>,
    times: Option<bool>,
    channel: Option<Value>,
    resample: Option<u32>,
    raw_rate: Option<u32>,
    raw_channels: Option<usize>,
    raw_encoding: Option<String>,
    full_scale: Option<f64>,
    length_from: Option<LengthFrom>,
    cmvn_scope: Option<CmvnScope>,
}

impl Extract {
    fn read(section: Value) -> Result<Self> {
        // Keys are spelt as freely as in other sections.
        let keys = section.try_into::<Table>().and_then(|keys| {
            keys.into_iter()
                .map(|(key, value)| (key.to_ascii_lowercase().replace('-', "_"), value))
                .collect::<Table>()
                .try_into()
        });
        let own: Self = keys.map_err(|error| {
            Error::content(format_args!(
                "[{SECTION}]: {}",
                error.to_string().trim().replace('\n', " ")
            ))
        })?;
        require!(
            own.raw_rate.is_some() || own.raw_channels.is_none() && own.raw_encoding.is_none(),
            "{SECTION}.raw_channels and raw_encoding need raw_rate"
        );
        Ok(own)
    }
}

/// The other scopes are values of `normalise.scope`.
#[derive(PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum CmvnScope {
    Speaker,
}

/// Reads this format alone, for a program that has no room for the others.
pub fn import(text: &str, preset: Option<Preset>) -> Result<LoadedConfig> {
    let mut table: Table = (text.replace('\u{a0}', " ").parse())
        .map_err(|error: toml::de::Error| Error::content(error.to_string().trim()))?;
    let own_preset = table.iter().find(|(key, _)| key.eq_ignore_ascii_case("preset"));
    if let (Some(asked), Some(own)) = (preset, own_preset.and_then(|(_, name)| name.as_str())) {
        require!(
            own.parse() == Ok(asked),
            "the file starts from the preset `{own}`, and the call from `{asked}`; drop one"
        );
    }
    let section = table.keys().find(|key| key.eq_ignore_ascii_case(SECTION)).cloned();
    let extract = section.and_then(|key| table.remove(&key)).map(Extract::read).transpose()?;
    let extract = extract.unwrap_or_default();
    let mut config = preset.map_or_else(Config::default, Preset::config);
    config.apply_toml(&table.to_string())?;
    require!(
        extract.cmvn_scope.is_none() || config.normalise.moments != Moments::None,
        "{SECTION}.cmvn_scope needs normalise.moments"
    );

    let mut loaded = LoadedConfig {
        resample: extract.resample,
        by_speaker: extract.cmvn_scope.is_some(),
        precision: extract.precision,
        format: extract.format,
        transpose: extract.transpose.unwrap_or(false),
        times: extract.times.unwrap_or(false),
        ..config.into()
    };
    loaded.audio.channel = extract.channel.map(channel_named).transpose()?.unwrap_or_default();
    loaded.audio.corrections.full_scale = extract.full_scale;
    loaded.audio.corrections.length_from = extract.length_from;
    let (channels, encoding) = (extract.raw_channels, extract.raw_encoding.as_deref());
    let raw = |rate| RawFormat::new(rate, channels.unwrap_or(1), encoding.unwrap_or("s16le"));
    loaded.audio.raw = extract.raw_rate.map(raw).transpose()?;
    Ok(loaded)
}

fn channel_named(value: Value) -> Result<Channel> {
    let index = value.as_integer().and_then(|index| index.try_into().ok()).map(Channel::Index);
    index.or((value.as_str() == Some("mean")).then_some(Channel::Mean)).ok_or_else(|| {
        Error::content(format_args!(
            "{SECTION}.channel is {value}; it must be a number from 0, or \"mean\""
        ))
    })
}

impl LoadedConfig {
    /// The TOML that [`read_config`](super::read_config) reads back, without the toolkit's format
    /// and the notes.
    pub fn to_toml(&self) -> String {
        let raw = self.audio.raw.as_ref();
        let extract = Extract {
            format: self.format,
            precision: self.precision,
            transpose: self.transpose.then_some(true),
            times: self.times.then_some(true),
            channel: match self.audio.channel {
                Channel::Auto => None,
                Channel::Mean => Some("mean".into()),
                Channel::Index(index) => Some(i64::try_from(index).unwrap_or(i64::MAX).into()),
            },
            full_scale: self.audio.corrections.full_scale,
            length_from: self.audio.corrections.length_from,
            resample: self.resample,
            raw_rate: raw.map(RawFormat::sample_rate),
            raw_channels: raw.map(RawFormat::channels),
            raw_encoding: raw.map(|raw| raw.encoding().to_owned()),
            cmvn_scope: self.by_speaker.then_some(CmvnScope::Speaker),
        };
        let keys = toml::to_string(&extract).unwrap_or_default();
        let heading = if keys.is_empty() { String::new() } else { format!("\n[{SECTION}]\n") };
        self.config.to_toml() + &heading + &keys
    }
}
