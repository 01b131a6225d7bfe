//! What decides a run's features, beside the front-end.

use cepstra_options::{choice, declare};

use super::audio::AudioOptions;
use crate::features::{Format, Precision};

declare! {
    /// What decides a run's features, beside the front-end. A run saves these in its record, as
    /// the table `[extract]`, and they apply again wherever a later call is silent.
    #[derive(Debug, Clone, PartialEq)]
    #[non_exhaustive]
    pub struct RunOptions {
        /// The format. By default it follows the extension, and is npy in a folder and csv on
        /// standard output.
        pub format: Option<Format>,
        /// The precision of the arithmetic, and of npy, csv and ark output. The default is f32.
        pub precision: Option<Precision>,
        /// Write each npy file as values × frames, as Whisper and librosa have it.
        pub transpose: bool,
        /// Give each csv file a header, and a first column with each frame's time in seconds.
        pub times: bool,
        /// Which samples to take.
        #[option(inherit)]
        pub audio: AudioOptions,
        /// Where the mean and variance of normalisation come from. The default is the utterance.
        #[option(heading = "Front-end", value_name = "SCOPE")]
        pub cmvn_scope: Option<CmvnScope>,
    }
}

choice! {
    /// Where the mean and variance of normalisation come from.
    pub enum CmvnScope {
        /// Each utterance.
        Utterance = "utterance",
        /// A window around each frame: normalise.before and normalise.after.
        Sliding = "sliding",
        /// All utterances of each speaker, from utt2spk or a manifest.
        Speaker = "speaker",
        /// All inputs.
        Corpus = "corpus",
    }
}
