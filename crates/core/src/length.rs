use std::fmt;
use std::str::FromStr;

use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Error, Result, check};

/// A stretch of signal. In a configuration it carries its unit: `"25ms"` or `"512 samples"`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Length {
    /// Milliseconds, the same time at any sample rate.
    Ms(f64),
    /// Samples, the same count at any sample rate.
    Samples(usize),
}

/// How a time becomes a whole number of samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Rounding {
    /// To the nearest, halves up.
    #[default]
    Nearest,
    /// Down, as Kaldi and HTK do.
    Down,
}

const FORMS: &str = "a length with its unit, such as \"25ms\" or \"400 samples\"";

impl Length {
    /// The length in samples, which must be from 1 to `most`. `name` is for the error.
    pub(crate) fn samples(
        self,
        name: &str,
        rate: f64,
        rounding: Rounding,
        most: usize,
    ) -> Result<usize> {
        // Keeps a product such as 409.499 999 999 9 from falling on the wrong side.
        const SLACK: f64 = 1e-9;
        let samples = match (self, rounding) {
            (Self::Samples(count), _) => count as f64,
            (Self::Ms(ms), Rounding::Nearest) => (ms * rate / 1e3 + 0.5 + SLACK).floor(),
            (Self::Ms(ms), Rounding::Down) => (ms * rate / 1e3 + SLACK).floor(),
        };
        check::require((1.0..=most as f64).contains(&samples), name, self, || {
            format!("it must come to between 1 and {most} samples at {rate} Hz")
        })?;
        Ok(samples as usize)
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Ms(ms) => write!(f, "{ms}ms"),
            Self::Samples(count) => write!(f, "{count} samples"),
        }
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let before = |unit| text.trim().strip_suffix(unit).map(str::trim);
        let length = if let Some(count) = before("samples") {
            count.parse().ok().map(Self::Samples)
        } else if let Some(ms) = before("ms") {
            ms.parse().ok().map(Self::Ms)
        } else {
            before("s").and_then(|s| s.parse().ok()).map(|seconds: f64| Self::Ms(seconds * 1e3))
        };
        length.ok_or_else(|| Error::parameter("length", text, format!("it must be {FORMS}")))
    }
}

impl Serialize for Length {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Length {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(LengthVisitor)
    }
}

struct LengthVisitor;

impl Visitor<'_> for LengthVisitor {
    type Value = Length;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(FORMS)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Length, E> {
        text.parse().map_err(|_| E::invalid_value(de::Unexpected::Str(text), &self))
    }
}
