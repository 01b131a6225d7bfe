//! `cepstra extract`: flags in, a job's options out.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use cepstra_corpus::{CmvnScope, Options, Shard};
use cepstra_io::front_ends::file_named;
use cepstra_io::{Format, Precision};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::stop::Stop;
use crate::terminal::Terminal;
use crate::{audio, front_end, manifest};

#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 on success, 1 if any input failed, 2 for a wrong call.")]
pub struct Args {
    /// Audio files, folders, lists, manifests (CSV, TSV or JSON), tar shards, a Kaldi wav.scp or
    /// its folder, or `-` for standard input
    #[arg(value_name = "INPUT", required_unless_present = "list")]
    inputs: Vec<PathBuf>,
    /// For one recording, a file whose extension picks the format. For more, a folder that mirrors
    /// them, or one .ark archive [default: standard output]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    /// The format [default: by extension; npy in a folder; csv on standard output]
    #[arg(long, value_parser = PossibleValuesParser::new(Format::ALL.iter().map(|format| format.name())).try_map(|name| name.parse::<Format>()))]
    format: Option<Format>,
    /// Write each npy file as values × frames, as Whisper and librosa have it
    #[arg(long)]
    transpose: bool,
    /// Give each csv file a header, and a first column with each frame's time in seconds
    #[arg(long)]
    times: bool,
    /// The precision of the arithmetic, and of npy, csv and ark output [default: f32]
    #[arg(long, value_parser = PossibleValuesParser::new(["f32", "f64"]).map(|name| if name == "f32" { Precision::F32 } else { Precision::F64 }))]
    precision: Option<Precision>,
    /// Print only warnings and errors
    #[arg(short, long)]
    quiet: bool,

    #[command(flatten)]
    front_end: front_end::Args,
    /// Where the mean and variance of --cmvn come from [default: utterance]
    #[arg(long, value_name = "SCOPE", value_parser = scopes(), conflicts_with = "cmvn_stats")]
    cmvn_scope: Option<CmvnScope>,

    #[command(flatten)]
    audio: audio::Args,

    /// A list or manifest, whatever its extension
    #[arg(long, value_name = "FILE", help_heading = "Corpus")]
    list: Vec<PathBuf>,
    /// Run the shell commands that a wav.scp or a Lhotse manifest gives as sources
    #[arg(long, help_heading = "Corpus")]
    allow_commands: bool,
    /// The number of threads [default: all cores]
    #[arg(short, long, value_name = "N", help_heading = "Corpus")]
    jobs: Option<NonZeroUsize>,
    /// Do only part I of N, counted from 1
    #[arg(long, value_name = "I/N", help_heading = "Corpus")]
    shard: Option<Shard>,
    /// Keep what an earlier run finished, and do the rest
    #[arg(long, requires = "output", help_heading = "Corpus")]
    resume: bool,
    /// Replace files that cepstra could not have written, a folder's features of another
    /// configuration, and an archive's entries whose audio is gone
    #[arg(long, help_heading = "Corpus")]
    overwrite: bool,

    #[command(flatten)]
    manifest: manifest::Args,
    #[command(flatten)]
    kaldi: KaldiArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Kaldi's tables")]
struct KaldiArgs {
    /// The parts of the recordings [default: the one beside a wav.scp]
    #[arg(long, value_name = "FILE")]
    segments: Option<PathBuf>,
    /// Each utterance's speaker or cluster [default: the one beside a wav.scp]
    #[arg(long, value_name = "FILE")]
    utt2spk: Option<PathBuf>,
    /// Each speaker's vtln.warp [default: the one beside a wav.scp]
    #[arg(long, value_name = "FILE")]
    spk2warp: Option<PathBuf>,
    /// Each utterance's vtln.warp [default: the one beside a wav.scp]
    #[arg(long, value_name = "FILE")]
    utt2warp: Option<PathBuf>,
    /// Each speaker's spectrum.order, as `compare --adapt order` writes it
    #[arg(long, value_name = "FILE")]
    spk2order: Option<PathBuf>,
    /// Ignore the warps beside a wav.scp
    #[arg(long)]
    no_warp: bool,
    /// Write each utterance's duration in seconds
    #[arg(long, value_name = "FILE")]
    write_utt2dur: Option<PathBuf>,
    /// Write each utterance's number of frames
    #[arg(long, value_name = "FILE")]
    write_utt2num_frames: Option<PathBuf>,
    /// Write each speaker's statistics, such as cmvn.ark, with its .scp
    #[arg(long, value_name = "FILE")]
    write_cmvn: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<(), Stop> {
    let terminal = Terminal::new(args.quiet);
    let options = args.options().map_err(Stop::WrongCall)?;
    let summary = cepstra_corpus::extract(&options, &terminal).map_err(Stop::of)?;
    terminal.summarise(&summary);
    if summary.failures.is_empty() { Ok(()) } else { Err(Stop::InputsFailed) }
}

impl Args {
    fn options(&self) -> anyhow::Result<Options> {
        let output = self.output.clone().unwrap_or("-".into());
        let mut options = Options::new(&self.inputs, output, self.front_end.load(None)?);
        options.front_end_files.extend(self.front_end.config.clone());
        options.front_end_files.extend(self.front_end.cmvn_stats.clone());
        let joined = self.front_end.join.iter().filter_map(|name| file_named(name));
        options.front_end_files.extend(joined.map(PathBuf::from));
        options.lists = self.list.clone();
        options.format = self.format;
        options.transpose = self.transpose;
        options.times = self.times;
        options.precision = self.precision;
        options.cmvn_scope = self.cmvn_scope;
        options.channel = self.audio.channel;
        options.resample = self.audio.resample;
        options.raw = self.audio.raw()?;
        options.ffmpeg = !self.audio.decoding.no_ffmpeg;
        options.corrections = self.audio.decoding.corrections();
        options.manifest = self.manifest.options();
        options.segments = self.kaldi.segments.clone();
        options.utt2spk = self.kaldi.utt2spk.clone();
        options.spk2warp = self.kaldi.spk2warp.clone();
        options.utt2warp = self.kaldi.utt2warp.clone();
        options.spk2order = self.kaldi.spk2order.clone();
        options.write_utt2dur = self.kaldi.write_utt2dur.clone();
        options.write_utt2num_frames = self.kaldi.write_utt2num_frames.clone();
        options.write_cmvn = self.kaldi.write_cmvn.clone();
        options.no_warp = self.kaldi.no_warp;
        options.allow_commands = self.allow_commands;
        options.jobs = self.jobs;
        options.shard = self.shard;
        options.resume = self.resume;
        options.overwrite = self.overwrite;
        Ok(options)
    }
}

fn scopes() -> impl TypedValueParser<Value = CmvnScope> {
    let scopes = [
        ("utterance", "Each utterance"),
        ("sliding", "A window around each frame: normalise.before and normalise.after"),
        ("speaker", "All utterances of each speaker, from utt2spk or a manifest"),
        ("corpus", "All inputs"),
    ];
    PossibleValuesParser::new(scopes.map(|(name, help)| PossibleValue::new(name).help(help)))
        .try_map(|name| name.parse::<CmvnScope>())
}
