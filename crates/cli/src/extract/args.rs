use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;

use cepstra_io::{Channel, Format, Precision, RawFormat};
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::{decoding, front_end};

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 on success, 1 if any input failed, 2 for a wrong call.")]
pub struct Args {
    /// Audio files, folders, lists (.txt, .lst), manifests (.csv, .tsv), a Kaldi wav.scp or its
    /// folder, or `-` for standard input
    #[arg(value_name = "INPUT", required_unless_present = "list")]
    pub inputs: Vec<PathBuf>,
    /// For one recording, a file whose extension picks the format. For more, a folder that mirrors
    /// them, or one .ark archive [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
    /// The format [default: by extension; npy in a folder; csv on standard output]
    #[arg(long, value_parser = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name())).try_map(|name| name.parse::<Format>()))]
    pub format: Option<Format>,
    /// The precision of the arithmetic, and of npy, csv and ark output [default: f32]
    #[arg(long, value_parser = PossibleValuesParser::new(["f32", "f64"]).map(|name| if name == "f32" { Precision::F32 } else { Precision::F64 }))]
    pub precision: Option<Precision>,
    /// Print only warnings and errors
    #[arg(short, long)]
    pub quiet: bool,

    #[command(flatten)]
    pub front_end: front_end::Args,
    /// Where the mean and variance of --cmvn come from [default: utterance]
    #[arg(long, value_name = "SCOPE", conflicts_with = "cmvn_stats")]
    pub cmvn_scope: Option<CmvnScope>,

    /// One channel, counted from 0, or their mean [default: mean]
    #[arg(long, value_name = "N|mean", value_parser = channel, help_heading = "Audio")]
    pub channel: Option<Channel>,
    /// Resample to this rate first
    #[arg(long, value_name = "HZ", help_heading = "Audio")]
    pub resample: Option<u32>,
    /// The rate of files that have no header
    #[arg(long, value_name = "HZ", help_heading = "Audio")]
    pub raw_rate: Option<u32>,
    /// Their encoding
    #[arg(long, value_name = "NAME", default_value = "s16le", requires = "raw_rate", value_parser = PossibleValuesParser::new(RawFormat::ENCODINGS), help_heading = "Audio")]
    pub raw_encoding: String,
    /// Their number of channels
    #[arg(
        long,
        value_name = "N",
        default_value = "1",
        requires = "raw_rate",
        help_heading = "Audio"
    )]
    pub raw_channels: usize,
    #[command(flatten)]
    pub decoding: decoding::Args,

    /// A list or manifest, whatever its extension
    #[arg(long, value_name = "FILE", help_heading = "Corpus")]
    pub list: Vec<PathBuf>,
    /// Kaldi's segments [default: the one beside a wav.scp]
    #[arg(long, value_name = "FILE", help_heading = "Corpus")]
    pub segments: Option<PathBuf>,
    /// Each utterance's speaker or cluster [default: the one beside a wav.scp]
    #[arg(long, value_name = "FILE", help_heading = "Corpus")]
    pub utt2spk: Option<PathBuf>,
    /// Run the piped commands in a wav.scp
    #[arg(long, help_heading = "Corpus")]
    pub allow_commands: bool,
    /// The number of threads [default: all cores]
    #[arg(short, long, value_name = "N", help_heading = "Corpus")]
    pub jobs: Option<NonZeroUsize>,
    /// Do only part I of N, counted from 1
    #[arg(long, value_name = "I/N", value_parser = shard, help_heading = "Corpus")]
    pub shard: Option<Shard>,
    /// Keep what an earlier run finished, and do the rest
    #[arg(long, requires = "output", help_heading = "Corpus")]
    pub resume: bool,
    /// Replace features that a folder holds from another configuration
    #[arg(long, conflicts_with_all = ["resume", "shard"], help_heading = "Corpus")]
    pub overwrite: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum CmvnScope {
    /// Each utterance
    Utterance,
    /// A window around each frame: normalise.before and normalise.after
    Sliding,
    /// All utterances of each speaker, from utt2spk or a manifest
    Speaker,
    /// All inputs
    Corpus,
}

#[derive(Debug, Clone, Copy)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    /// This shard's run of `len` items. The shards in order make up the whole.
    pub fn range(self, len: usize) -> Range<usize> {
        let edge = |shards: usize| (len as u128 * shards as u128 / self.count as u128) as usize;
        edge(self.index - 1)..edge(self.index)
    }
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    let parsed = text.split_once('/').and_then(|(index, count)| {
        Some(Shard { index: index.parse().ok()?, count: count.parse().ok()? })
    });
    parsed
        .filter(|shard| (1..=shard.count).contains(&shard.index))
        .ok_or("expected I/N with I from 1 to N, such as 1/8")
}

fn channel(text: &str) -> Result<Channel, &'static str> {
    if text == "mean" {
        Ok(Channel::Mean)
    } else {
        text.parse().map(Channel::Index).or(Err("expected a number from 0, or `mean`"))
    }
}
