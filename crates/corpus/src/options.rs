use std::ffi::OsStr;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use cepstra_features::Config;
use cepstra_io::kinds::has_extension;
use cepstra_io::{ListOptions, LoadedConfig, RunOptions};
use cepstra_options::{Kind, Value, declare};

use crate::error::{Error, Result, require};

declare! {
    /// All that a job is told: the flags of `cepstra extract`. The fields of [`RunOptions`] and its
    /// [`AudioOptions`](cepstra_io::AudioOptions) can be set here too, as in `options.times = true`.
    #[derive(Debug, Clone)]
    #[non_exhaustive]
    pub struct Options {
        /// Recordings, folders, lists, manifests, annotations, Kaldi's folders, and Parquet, tar
        /// and zip files. `-` is standard input.
        #[option(skip)]
        pub inputs: Vec<PathBuf>,
        /// The front-end. What else it asks for applies wherever these options are silent.
        #[option(skip)]
        pub front_end: LoadedConfig = Config::default().into(),
        /// The files that `front_end` came from, which are never overwritten.
        #[option(skip)]
        pub front_end_files: Vec<PathBuf>,
        /// For one recording, a file whose extension picks the format. For more, a folder that
        /// mirrors them, or one .ark archive. The default, and `-`, is standard output.
        #[option(short = 'o', value_name = "PATH")]
        pub output: Option<PathBuf>,
        /// What is saved in the run's record.
        #[option(inherit)]
        pub run: RunOptions,

        /// A list or manifest, whatever it looks like.
        #[option(heading = "Corpus", flag = "list", value_name = "FILE")]
        pub lists: Vec<PathBuf>,
        /// Run the shell commands that a wav.scp or a Lhotse manifest gives as sources.
        pub allow_commands: bool,
        /// The number of threads. The default is one for each core.
        #[option(short = 'j', value_name = "N")]
        pub jobs: Option<NonZeroUsize>,
        /// Do only part I of N, counted from 1.
        #[option(value_name = "I/N")]
        pub shard: Option<Shard>,
        /// Keep what an earlier run finished, and do the rest.
        pub resume: bool,
        /// Replace files that cepstra could not have written, a folder's features of another
        /// configuration, and an archive's entries whose audio is gone.
        pub overwrite: bool,
        /// The columns, the unit of times and the audio's root, for manifests that do not tell.
        #[option(flatten, except = ["label_column"])]
        pub manifest: ListOptions,

        /// The parts of the recordings, in place of the file beside a wav.scp.
        #[option(heading = "Kaldi's tables", value_name = "FILE")]
        pub segments: Option<PathBuf>,
        /// Each utterance's speaker or cluster, in place of what the inputs say.
        #[option(value_name = "FILE")]
        pub utt2spk: Option<PathBuf>,
        /// Each speaker's vtln.warp, in place of the file beside a wav.scp.
        #[option(value_name = "FILE")]
        pub spk2warp: Option<PathBuf>,
        /// Each utterance's vtln.warp, in place of the file beside a wav.scp.
        #[option(value_name = "FILE")]
        pub utt2warp: Option<PathBuf>,
        /// Each speaker's spectrum.order, as a comparison that adapts the order writes it.
        #[option(value_name = "FILE")]
        pub spk2order: Option<PathBuf>,
        /// Ignore the warps beside a wav.scp.
        pub no_warp: bool,
        /// Write each utterance's duration in seconds.
        #[option(value_name = "FILE")]
        pub write_utt2dur: Option<PathBuf>,
        /// Write each utterance's number of frames.
        #[option(value_name = "FILE")]
        pub write_utt2num_frames: Option<PathBuf>,
        /// Write each speaker's statistics, such as cmvn.ark, with its .scp.
        #[option(value_name = "FILE")]
        pub write_cmvn: Option<PathBuf>,
    }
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
            output: Some(output.into()),
            front_end: front_end.into(),
            ..Self::default()
        }
    }

    /// Refuses options that contradict each other.
    pub(crate) fn check(&self) -> Result<()> {
        let warps = [self.spk2warp.is_some(), self.utt2warp.is_some(), self.no_warp];
        require!(
            warps.into_iter().filter(|&is_given| is_given).count() <= 1,
            "give only one of `Options::spk2warp`, `Options::utt2warp` and `Options::no_warp`"
        );
        require!(
            self.manifest.end_column.is_none() || self.manifest.duration_column.is_none(),
            "give only one of `Options::end_column` and `Options::duration_column`"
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

/// One of several consecutive parts of a corpus. As text it is `I/N`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Shard {
    pub(crate) index: usize,
    pub(crate) count: usize,
}

impl Shard {
    const FORM: &str = "I/N with I from 1 to N, such as 1/8";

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
        require!((1..=count).contains(&index), "expected {}", Self::FORM);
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

impl Value for Shard {
    const KIND: Kind = Kind::Text;

    fn read(text: &OsStr) -> Result<Self, String> {
        text.to_string_lossy().parse().or(Err(Self::FORM.into()))
    }

    fn text(&self) -> String {
        format!("{}/{}", self.index, self.count)
    }
}
