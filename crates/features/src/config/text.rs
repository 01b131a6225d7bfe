//! A configuration as TOML text.

use std::str::FromStr;

use cepstra_core::{Error, Result};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use toml::{Table, Value};

use super::Config;
use super::overlay::{changed, nested};
use crate::Preset;

/// The version of the file format.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Version;

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(1)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            1 => Ok(Self),
            _ => Err(de::Error::custom("this release of cepstra reads version 1 only")),
        }
    }
}

impl Config {
    /// The whole configuration as TOML, with every key.
    pub fn to_toml(&self) -> String {
        let Ok(table) = Table::try_from(self) else {
            // A count beyond TOML's 63 bits cannot be built; reading this text says so too.
            return toml::to_string(self).unwrap_or_else(|error| format!("error = \"{error}\"\n"));
        };
        let mut text = String::new();
        for (name, value) in table {
            match value {
                Value::Table(keys) => {
                    text += &format!("\n[{name}]\n");
                    text.extend(
                        keys.iter().map(|(key, value)| format!("{key} = {}\n", inline(value))),
                    );
                }
                value => text += &format!("{name} = {}\n", inline(&value)),
            }
        }
        text
    }

    /// Changes the keys that `text` gives. If it has a key `preset`, it starts from that preset.
    ///
    /// A section whose `kind` changes starts from that kind's defaults.
    pub fn apply_toml(&mut self, text: &str) -> Result<()> {
        let mut changes: Table = text
            .parse()
            .map_err(|error: toml::de::Error| Error::config(error.to_string().trim()))?;
        let preset = changes.keys().find(|key| key.eq_ignore_ascii_case("preset")).cloned();
        let base = match preset.and_then(|key| changes.remove(&key)) {
            Some(Value::String(name)) => &name.parse::<Preset>()?.config(),
            Some(other) => {
                return Err(Error::parameter("preset", other, "it must be a preset's name"));
            }
            None => &*self,
        };
        *self = changed(base, changes)?;
        Ok(())
    }

    /// Changes one key, such as `bank.count`. The value is TOML, but a string needs no quotes.
    pub fn set(&mut self, key: &str, value: &str) -> Result<()> {
        let value = value.trim().parse().unwrap_or_else(|_| Value::from(value.trim()));
        *self = changed(self, nested(key, value))?;
        Ok(())
    }
}

/// A value on one line, with very small and very large numbers in exponent form.
fn inline(value: &Value) -> String {
    match value {
        Value::Float(number) if number.is_finite() => format!("{number:?}"),
        Value::Array(items) => {
            format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", "))
        }
        other => other.to_string(),
    }
}

/// Reads TOML. Keys that it lacks are those of its `preset`, or else of `mfcc`.
impl FromStr for Config {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut config = Self::default();
        config.apply_toml(text)?;
        Ok(config)
    }
}
