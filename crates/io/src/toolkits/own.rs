//! Our own TOML: a front-end, and a table `[extract]` for what else decides a run's features.

use cepstra_features::cepstrum::Moments;
use cepstra_features::{Config, Preset};
use cepstra_files::{Error, Result, require};
use toml::{Table, Value};

use super::LoadedConfig;
use crate::{Channel, LengthFrom, Precision, RawFormat};

const SECTION: &str = "extract";
const PRECISIONS: [(&str, Precision); 2] = [("f32", Precision::F32), ("f64", Precision::F64)];

/// The keys are the flags of `cepstra extract`. They are read one by one, since a derived reader
/// would be a hundredth of the WebAssembly module.
struct Extract(Table);

impl Extract {
    fn new(section: Option<Value>) -> Result<Self> {
        // Keys are spelt as freely as in other sections.
        let plain = |(key, value): (String, _)| (key.to_ascii_lowercase().replace('-', "_"), value);
        match section {
            Some(Value::Table(keys)) => Ok(Self(keys.into_iter().map(plain).collect())),
            Some(_) => Err(Error::content(format_args!("[{SECTION}] must be a table"))),
            None => Ok(Self(Table::new())),
        }
    }

    /// `read` gives None unless the value is what is `wanted`.
    fn take<T>(
        &mut self,
        key: &str,
        wanted: &str,
        read: fn(&Value) -> Option<T>,
    ) -> Result<Option<T>> {
        let refusal = |value: &Value| {
            Error::content(format_args!("{SECTION}.{key} is {value}; it must be {wanted}"))
        };
        self.0.remove(key).map(|value| read(&value).ok_or_else(|| refusal(&value))).transpose()
    }

    fn switch(&mut self, key: &str) -> Result<bool> {
        Ok(self.take(key, "true or false", Value::as_bool)?.unwrap_or(false))
    }

    fn count(&mut self, key: &str) -> Result<Option<u32>> {
        self.take(key, "a whole number", |value| value.as_integer()?.try_into().ok())
    }

    fn named<T: Copy>(&mut self, key: &str, names: &[(&str, T)]) -> Result<Option<T>> {
        let Some(value) = self.0.remove(key) else { return Ok(None) };
        let found = names.iter().find(|own| value.as_str() == Some(own.0));
        let all = || Vec::from_iter(names.iter().map(|own| own.0)).join(" or ");
        require!(found.is_some(), "{SECTION}.{key} is {value}; it must be {}", all());
        Ok(found.map(|own| own.1))
    }

    fn apply(mut self, loaded: &mut LoadedConfig) -> Result<()> {
        loaded.format = self.take("format", "a format's name", |own| own.as_str()?.parse().ok())?;
        loaded.precision = self.named("precision", &PRECISIONS)?;
        loaded.transpose = self.switch("transpose")?;
        loaded.times = self.switch("times")?;
        loaded.resample = self.count("resample")?;
        // The other scopes are values of `normalise.scope`.
        loaded.by_speaker = self.named("cmvn_scope", &[("speaker", ())])?.is_some();

        let audio = &mut loaded.audio;
        let channel = |value: &Value| match value.as_str() {
            Some("mean") => Some(Channel::Mean),
            _ => value.as_integer()?.try_into().ok().map(Channel::Index),
        };
        let number = |value: &Value| value.as_float().or(value.as_integer().map(|own| own as f64));
        audio.channel =
            self.take("channel", "a number from 0, or mean", channel)?.unwrap_or_default();
        audio.corrections.full_scale = self.take("full_scale", "a number", number)?;
        audio.corrections.length_from = self.named("length_from", &LengthFrom::NAMES)?;
        let (rate, channels) = (self.count("raw_rate")?, self.count("raw_channels")?);
        let encoding =
            self.take("raw_encoding", "a name", |own| own.as_str().map(str::to_owned))?;
        require!(
            rate.is_some() || channels.is_none() && encoding.is_none(),
            "{SECTION}.raw_channels and raw_encoding need raw_rate"
        );
        let (channels, encoding) = (channels.unwrap_or(1), encoding.as_deref().unwrap_or("s16le"));
        audio.raw =
            rate.map(|rate| RawFormat::new(rate, channels as usize, encoding)).transpose()?;
        let Some(key) = self.0.keys().next() else { return Ok(()) };
        let known = loaded.flags().map(|(name, _)| name).join("`, `");
        Err(Error::content(format_args!(
            "[{SECTION}]: unknown key `{key}`; the keys are `{known}`"
        )))
    }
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
    let extract = Extract::new(section.and_then(|key| table.remove(&key)))?;
    let mut loaded = LoadedConfig::from(preset.map_or_else(Config::default, Preset::config));
    extract.apply(&mut loaded)?;
    loaded.config.apply_toml(&table.to_string())?;
    require!(
        !loaded.by_speaker || loaded.config.normalise.moments != Moments::None,
        "{SECTION}.cmvn_scope needs normalise.moments"
    );
    Ok(loaded)
}

fn name_of<T: PartialEq>(value: Option<T>, names: &[(&str, T)]) -> Option<Value> {
    names.iter().find(|own| Some(&own.1) == value.as_ref()).map(|own| own.0.into())
}

impl LoadedConfig {
    /// The TOML that [`read_config`](super::read_config) reads back, without the toolkit's format
    /// and the notes.
    pub fn to_toml(&self) -> String {
        let line = |(key, value): (&str, Option<Value>)| Some(format!("{key} = {}\n", value?));
        let keys: String = self.flags().into_iter().filter_map(line).collect();
        let heading = if keys.is_empty() { String::new() } else { format!("\n[{SECTION}]\n") };
        self.config.to_toml() + &heading + &keys
    }

    /// Each key of `[extract]`, with its value unless that is the default.
    fn flags(&self) -> [(&'static str, Option<Value>); 12] {
        let (raw, corrections) = (self.audio.raw.as_ref(), self.audio.corrections);
        let count = |count: usize| Value::from(i64::try_from(count).unwrap_or(i64::MAX));
        let channel = match self.audio.channel {
            Channel::Mean => Some("mean".into()),
            Channel::Index(index) => Some(count(index)),
            _ => None,
        };
        [
            ("format", self.format.map(|format| format.to_string().into())),
            ("precision", name_of(self.precision, &PRECISIONS)),
            ("transpose", self.transpose.then(|| true.into())),
            ("times", self.times.then(|| true.into())),
            ("channel", channel),
            ("resample", self.resample.map(Value::from)),
            ("raw_rate", raw.map(|raw| raw.sample_rate().into())),
            ("raw_channels", raw.map(|raw| count(raw.channels()))),
            ("raw_encoding", raw.map(|raw| raw.encoding().into())),
            ("full_scale", corrections.full_scale.map(Value::from)),
            ("length_from", name_of(corrections.length_from, &LengthFrom::NAMES)),
            ("cmvn_scope", self.by_speaker.then(|| "speaker".into())),
        ]
    }
}
