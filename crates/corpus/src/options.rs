use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use cepstra_io::kinds::has_extension;
use cepstra_io::{Channel, Corrections, Format, ListOptions, LoadedConfig, Precision, RawFormat};

use crate::error::{Error, Result, require};

/// All that a job is told. The fields are the flags of `cepstra extract`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    /// Recordings, folders, lists, manifests, tar shards and Kaldi's folders. `-` is standard input.
    pub inputs: Vec<PathBuf>,
    /// Lists or manifests, whatever they look like.
    pub lists: Vec<PathBuf>,
    /// The columns, the unit of times and the audio's root, for manifests that do not tell.
    pub manifest: ListOptions,
    /// A file, a folder or an archive. None or `-` is standard output.
    pub output: Option<PathBuf>,
    /// The format, in place of the one that the output's name implies.
    pub format: Option<Format>,
    /// Whether each npy file holds values × frames.
    pub transpose: bool,
    /// Whether each CSV file gets a header, and a first column with each frame's time in seconds.
    pub times: bool,
    /// The front-end. What else it asks for applies wherever these options are silent.
    pub front_end: LoadedConfig,
    /// The files that `front_end` came from, which are never overwritten.
    pub front_end_files: Vec<PathBuf>,
    /// The precision of the arithmetic and the output.
    pub precision: Option<Precision>,
    /// Where the mean and variance of normalisation come from.
    pub cmvn_scope: Option<CmvnScope>,
    /// One channel, or their mean.
    pub channel: Option<Channel>,
    /// The rate to resample to first.
    pub resample: Option<u32>,
    /// The format of files that have no header.
    pub raw: Option<RawFormat>,
    /// Whether to run `ffmpeg`, if it is on the `PATH`, for audio that cepstra cannot decode.
    pub ffmpeg: bool,
    /// How to read files that would otherwise be refused as ambiguous.
    pub corrections: Corrections,
    /// Kaldi's `segments`, in place of the one beside a `wav.scp`.
    pub segments: Option<PathBuf>,
    /// Each utterance's speaker, in place of what the inputs say.
    pub utt2spk: Option<PathBuf>,
    /// Each speaker's warp factor, in place of the file beside a `wav.scp`.
    pub spk2warp: Option<PathBuf>,
    /// Each utterance's warp factor, in place of the file beside a `wav.scp`.
    pub utt2warp: Option<PathBuf>,
    /// Each speaker's `spectrum.order`, as a comparison writes it.
    pub spk2order: Option<PathBuf>,
    /// Whether to ignore the `spk2warp` or `utt2warp` beside a `wav.scp`.
    pub no_warp: bool,
    /// Where to write each utterance's duration.
    pub write_utt2dur: Option<PathBuf>,
    /// Where to write each utterance's number of frames.
    pub write_utt2num_frames: Option<PathBuf>,
    /// Where to write an archive of each speaker's statistics, as Kaldi's `cmvn.ark`.
    pub write_cmvn: Option<PathBuf>,
    /// Whether to run the shell commands that a list gives as sources.
    pub allow_commands: bool,
    /// The number of threads. None is one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// The part of the corpus to do.
    pub shard: Option<Shard>,
    /// Whether to keep what an earlier run finished.
    pub resume: bool,
    /// Whether to replace files that cepstra could not have written, the features of another
    /// configuration in a folder, and an archive's entries whose audio is gone.
    pub overwrite: bool,
}

impl Options {
    /// A job that takes `inputs` to `output`. `front_end` may be a plain `Config`.
    pub fn new(
        inputs: impl IntoIterator<Item = impl Into<PathBuf>>,
        output: impl Into<PathBuf>,
        front_end: impl Into<LoadedConfig>,
    ) -> Self {
        Self {
            inputs: inputs.into_iter().map(Into::into).collect(),
            lists: Vec::new(),
            manifest: ListOptions::default(),
            output: Some(output.into()),
            format: None,
            transpose: false,
            times: false,
            front_end: front_end.into(),
            front_end_files: Vec::new(),
            precision: None,
            cmvn_scope: None,
            channel: None,
            resample: None,
            raw: None,
            ffmpeg: false,
            corrections: Corrections::default(),
            segments: None,
            utt2spk: None,
            spk2warp: None,
            utt2warp: None,
            spk2order: None,
            no_warp: false,
            write_utt2dur: None,
            write_utt2num_frames: None,
            write_cmvn: None,
            allow_commands: false,
            jobs: None,
            shard: None,
            resume: false,
            overwrite: false,
        }
    }

    /// Refuses options that contradict each other.
    pub(crate) fn check(&self) -> Result<()> {
        let warps = [self.spk2warp.is_some(), self.utt2warp.is_some(), self.no_warp];
        require!(
            warps.into_iter().filter(|&is_given| is_given).count() <= 1,
            "give only one of --spk2warp, --utt2warp and --no-warp"
        );
        require!(
            self.manifest.end_column.is_none() || self.manifest.duration_column.is_none(),
            "give only one of --end-column and --duration-column"
        );
        Ok(())
    }

    /// This shard's own name for a file: `feats.2-of-8.ark`, or `utt2dur.2-of-8`.
    pub(crate) fn own_file(&self, path: &Path, is_archive: bool) -> PathBuf {
        let Some(shard) = self.shard else { return path.to_owned() };
        let mut path = path.to_owned();
        if is_archive && has_extension(&path, &["ark"]) {
            path.set_extension("");
        }
        path.add_extension(shard.name());
        if is_archive {
            path.add_extension("ark");
        }
        path
    }
}

/// Where the mean and variance of normalisation come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum CmvnScope {
    /// Each utterance.
    Utterance,
    /// A window around each frame.
    Sliding,
    /// All utterances of each speaker.
    Speaker,
    /// All inputs.
    Corpus,
}

impl FromStr for CmvnScope {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name {
            "utterance" => Ok(Self::Utterance),
            "sliding" => Ok(Self::Sliding),
            "speaker" => Ok(Self::Speaker),
            "corpus" => Ok(Self::Corpus),
            _ => Err(Error::refused(format_args!(
                "unknown scope `{name}`; use utterance, sliding, speaker or corpus"
            ))),
        }
    }
}

/// One of several consecutive parts of a corpus. As text it is `I/N`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Shard {
    const FORM: &str = "expected I/N with I from 1 to N, such as 1/8";

    /// Part `index` of `count`, counted from 1.
    ///
    /// Give each of `count` jobs the same inputs and another `index`, and together they do the
    /// whole corpus.
    ///
    /// # Errors
    ///
    /// [`Error::Refused`] if `index` is not from 1 to `count`.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_corpus::Shard;
    ///
    /// assert_eq!(Shard::new(2, 8)?, "2/8".parse()?);
    /// assert!(Shard::new(0, 8).is_err());
    /// # Ok::<(), cepstra_corpus::Error>(())
    /// ```
    pub fn new(index: usize, count: usize) -> Result<Self> {
        require!((1..=count).contains(&index), "{}", Self::FORM);
        Ok(Self { index, count })
    }

    pub(crate) fn name(self) -> String {
        format!("{}-of-{}", self.index, self.count)
    }

    /// This shard's run of `len` items. The shards in order make up the whole.
    pub(crate) fn range(self, len: usize) -> Range<usize> {
        let edge = |shards: usize| (len as u128 * shards as u128 / self.count as u128) as usize;
        edge(self.index - 1)..edge(self.index)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (index, count) = text.split_once('/').unwrap_or_default();
        Self::new(index.parse().unwrap_or(0), count.parse().unwrap_or(0))
    }
}
