//! Which samples to take from recordings.

use std::ffi::OsStr;

use cepstra_audio::{Channel, Corrections, RawFormat, ReadOptions};
use cepstra_options::{Declared, Given, Kind, Refusal, Value, declare};

declare! {
    /// Which samples to take from recordings.
    #[derive(Debug, Clone, PartialEq)]
    #[non_exhaustive]
    pub struct AudioOptions {
        /// One channel, counted from 0, or their mean. The default is the mean, or 0 if they cancel.
        #[option(heading = "Audio", value_name = "N|mean")]
        pub channel: Option<Channel>,
        /// Resample to this rate first.
        #[option(value_name = "HZ")]
        pub resample: Option<u32>,
        /// The format of files that have no header.
        #[option(with = fill_raw)]
        pub raw: Option<RawFormat>,
        /// Run ffmpeg, if it is on the PATH, for audio that cepstra cannot decode.
        #[option(heading = "Audio", flag = "no-ffmpeg", negated)]
        pub ffmpeg: bool,
        /// How to read files that would otherwise be refused as ambiguous.
        #[option(flatten)]
        pub corrections: Corrections,
    }
}

impl AudioOptions {
    /// All but the rate, which a reader is told once it is open.
    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.channel = self.channel.unwrap_or_default();
        options.raw = self.raw.clone();
        options.ffmpeg = self.ffmpeg;
        options.corrections = self.corrections;
        options
    }
}

declare! {
    #[derive(Clone)]
    struct Raw {
        /// The rate of files that have no header.
        #[option(value_name = "HZ")]
        pub raw_rate: Option<u32>,
        /// Their number of channels. The default is 1.
        #[option(value_name = "N")]
        pub raw_channels: Option<usize>,
        /// Their encoding. The default is s16le.
        #[option(value_name = "NAME")]
        pub raw_encoding: Option<Encoding>,
    }
}

fn fill_raw(format: &mut Option<RawFormat>, given: &mut Given) -> Result<(), Refusal> {
    let mut raw = Raw {
        raw_rate: format.as_ref().map(RawFormat::sample_rate),
        raw_channels: format.as_ref().map(RawFormat::channels),
        raw_encoding: format.as_ref().map(|own| Encoding(own.encoding().into())),
    };
    raw.fill(given)?;
    let without_rate = |name| Err(Refusal::new(name, "needs `Options::raw_rate`"));
    *format = match raw {
        Raw { raw_rate: Some(rate), raw_channels, raw_encoding } => {
            let encoding = raw_encoding.as_ref().map_or("s16le", |own| &own.0);
            let refusal = |error| Refusal::new("raw_rate", format_args!("cannot be used: {error}"));
            Some(RawFormat::new(rate, raw_channels.unwrap_or(1), encoding).map_err(refusal)?)
        }
        Raw { raw_channels: Some(_), .. } => return without_rate("raw_channels"),
        Raw { raw_encoding: Some(_), .. } => return without_rate("raw_encoding"),
        _ => None,
    };
    Ok(())
}

/// One of [`RawFormat::ENCODINGS`].
#[derive(Clone)]
struct Encoding(String);

impl Value for Encoding {
    const KIND: Kind = Kind::Words(&{
        let mut words = [("", ""); RawFormat::ENCODINGS.len()];
        let mut i = 0;
        while i < words.len() {
            words[i].0 = RawFormat::ENCODINGS[i];
            i += 1;
        }
        words
    });

    fn read(text: &OsStr) -> Result<Self, String> {
        let found = RawFormat::ENCODINGS.iter().find(|name| text.eq_ignore_ascii_case(name));
        let expected = || format!("one of {}", RawFormat::ENCODINGS.join(", "));
        found.map(|&name| Self(name.into())).ok_or_else(expected)
    }

    fn text(&self) -> String {
        self.0.clone()
    }
}
