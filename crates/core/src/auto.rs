use std::fmt;
use std::marker::PhantomData;

use serde::de::{self, IntoDeserializer, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// A value that can be left to a rule. In a configuration it is the value, or `"auto"`.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub enum Auto<N> {
    /// Follow the rule that the field documents.
    #[default]
    Auto,
    /// Use this value.
    Is(N),
}

impl<N> Auto<N> {
    /// The value, or else what `rule` gives.
    pub fn or_else(self, rule: impl FnOnce() -> N) -> N {
        match self {
            Self::Auto => rule(),
            Self::Is(value) => value,
        }
    }
}

impl<N> From<N> for Auto<N> {
    fn from(value: N) -> Self {
        Self::Is(value)
    }
}

impl<N: Serialize> Serialize for Auto<N> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Auto => serializer.serialize_str("auto"),
            Self::Is(value) => value.serialize(serializer),
        }
    }
}

impl<'de, N: Deserialize<'de>> Deserialize<'de> for Auto<N> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AutoVisitor(PhantomData))
    }
}

struct AutoVisitor<N>(PhantomData<N>);

impl<'de, N: Deserialize<'de>> Visitor<'de> for AutoVisitor<N> {
    type Value = Auto<N>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a number or \"auto\"")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Auto<N>, E> {
        match text {
            "auto" => Ok(Auto::Auto),
            _ => N::deserialize(text.into_deserializer()).map(Auto::Is).map_err(|error: E| {
                E::custom(format_args!("{}, or \"auto\"", error.to_string().trim()))
            }),
        }
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Auto<N>, E> {
        N::deserialize(value.into_deserializer()).map(Auto::Is)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<Auto<N>, E> {
        N::deserialize(value.into_deserializer()).map(Auto::Is)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Auto<N>, E> {
        N::deserialize(value.into_deserializer()).map(Auto::Is)
    }
}
