//! The flags that say which samples to take from a corpus's recordings.

use cepstra_io::{Channel, RawFormat};
use clap::builder::PossibleValuesParser;

use crate::decoding;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    /// One channel, counted from 0, or their mean [default: the mean, or 0 if they cancel]
    #[arg(long, value_name = "N|mean", value_parser = channel, help_heading = "Audio")]
    pub channel: Option<Channel>,
    /// Resample to this rate first
    #[arg(long, value_name = "HZ", help_heading = "Audio")]
    pub resample: Option<u32>,
    /// The rate of files that have no header
    #[arg(long, value_name = "HZ", help_heading = "Audio")]
    raw_rate: Option<u32>,
    /// Their encoding
    #[arg(long, value_name = "NAME", default_value = "s16le", requires = "raw_rate", value_parser = PossibleValuesParser::new(RawFormat::ENCODINGS), help_heading = "Audio")]
    raw_encoding: String,
    /// Their number of channels
    #[arg(
        long,
        value_name = "N",
        default_value = "1",
        requires = "raw_rate",
        help_heading = "Audio"
    )]
    raw_channels: usize,
    #[command(flatten)]
    pub decoding: decoding::Args,
}

impl Args {
    pub fn raw(&self) -> cepstra_io::Result<Option<RawFormat>> {
        let raw = |rate| RawFormat::new(rate, self.raw_channels, &self.raw_encoding);
        self.raw_rate.map(raw).transpose()
    }
}

pub fn channel(text: &str) -> Result<Channel, &'static str> {
    if text == "mean" {
        Ok(Channel::Mean)
    } else {
        text.parse().map(Channel::Index).or(Err("expected a number from 0, or `mean`"))
    }
}
