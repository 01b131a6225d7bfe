//! Which samples to take from recordings.

use std::ffi::OsStr;

use cepstra_audio::{Channel, Corrections, RawFormat, ReadOptions};
use cepstra_files::{Result, require};
use cepstra_options::{Kind, Value, declare};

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
        /// The rate of files that have no header.
        #[option(value_name = "HZ")]
        pub raw_rate: Option<u32>,
        /// Their number of channels. The default is 1.
        #[option(value_name = "N")]
        pub raw_channels: Option<usize>,
        /// Their encoding. The default is s16le.
        #[option(value_name = "NAME")]
        pub raw_encoding: Option<RawEncoding>,
        /// Run ffmpeg, if it is on the PATH, for audio that cepstra cannot decode.
        #[option(flag = "no-ffmpeg", negated)]
        pub ffmpeg: bool,
        /// How to read files that would otherwise be refused as ambiguous.
        #[option(flatten)]
        pub corrections: Corrections,
    }
}

impl AudioOptions {
    /// All but the rate, which a reader is told once it is open.
    pub fn read_options(&self) -> Result<ReadOptions> {
        require!(
            self.raw_rate.is_some() || self.raw_channels.is_none() && self.raw_encoding.is_none(),
            "`Options::raw_channels` and `Options::raw_encoding` need `Options::raw_rate`"
        );
        let encoding = self.raw_encoding.as_ref().map_or("s16le", |own| &own.0);
        let raw = |rate| RawFormat::new(rate, self.raw_channels.unwrap_or(1), encoding);
        let mut options = ReadOptions::default();
        options.channel = self.channel.unwrap_or_default();
        options.raw = self.raw_rate.map(raw).transpose()?;
        options.ffmpeg = self.ffmpeg;
        options.corrections = self.corrections;
        Ok(options)
    }

    /// Sets all three options of files that have no header.
    pub fn set_raw(&mut self, format: &RawFormat) {
        self.raw_rate = Some(format.sample_rate());
        self.raw_channels = Some(format.channels());
        self.raw_encoding = Some(RawEncoding(format.encoding().into()));
    }
}

/// One of [`RawFormat::ENCODINGS`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RawEncoding(String);

impl Value for RawEncoding {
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
