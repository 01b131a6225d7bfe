//! Finds the configuration behind someone else's features: see [`find`].
//!
//! The search has five steps.
//!
//! 1. The values alone show stacking, deltas, normalisation, and whether they are logarithms.
//! 2. Their changes from frame to frame show the hop, and where the first frame lies.
//! 3. Descents from other tools' presets find the shape of the analysis, on a few frames and with a
//!    free line for each column.
//! 4. Those lines give the units and scales, and the whole clip gives the rules for its ends.
//! 5. The result is reduced to the fewest changes from a preset, and checked on frames that none of
//!    the above compared.

mod answer;
mod budget;
mod error;
mod input;
mod numbers;
mod options;
mod outcome;
mod parts;
mod recording;
mod search;
mod shape;
mod theirs;
mod timing;
mod usual;
mod whole;

use cepstra_features::Features;
use cepstra_features::engine::check;

use crate::budget::Tally;
pub use crate::error::{Error, Result};
pub use crate::options::{Options, Progress};
pub use crate::outcome::{Change, Match, Unsettled, Verdict};
use crate::recording::Recording;
use crate::search::search;

/// Finds a configuration that makes `theirs` of `samples`, which are one channel in [−1, 1).
///
/// `theirs` may be frames × values or values × frames. A few seconds of speech are enough. Pass
/// `&()` as `progress` to hear nothing. Look first at [`Match::verdict`]: that no configuration
/// gives the features is a [`Verdict`], and no error.
///
/// # Errors
///
/// - [`Error::Recording`] if a sample rate is out of range.
/// - [`Error::NotFinite`] if a feature is NaN or infinite.
/// - [`Error::CannotTell`] if a sample is not finite, or the recording is silent, steady or shorter
///   than 0.2 s. Also if the features are the same in every frame, or have fewer than 16 frames or
///   100 values.
/// - [`Error::OutOfTime`] if the time limit comes before any configuration is near.
/// - [`Error::Interrupted`] if [`Progress::should_stop`] says so.
/// - [`Error::Threads`] if the system will not start the threads.
///
/// # Examples
///
/// ```
/// use cepstra_features::{Extractor, Preset};
/// use cepstra_matching::{Options, Verdict, find};
///
/// # let samples = cepstra_testkit::signals::speech_like(24_000, 1);
/// let mut secret = Preset::KaldiFbank.config();
/// secret.set("bank.count", "40")?;
/// let theirs = Extractor::new(&secret, 16_000)?.extract(&samples)?;
///
/// let found = find(&samples, 16_000, &theirs, &Options::default(), &())?;
/// assert_eq!(found.verdict, Verdict::Found);
/// assert_eq!(found.preset, Some(Preset::KaldiFbank));
/// assert_eq!(found.changes[0].key, "bank.count");
/// assert_eq!(found.changes[0].meaning, "the number of filters is 40, not 23");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn find(
    samples: &[f64],
    sample_rate: u32,
    theirs: &Features<f64>,
    options: &Options,
    progress: &dyn Progress,
) -> Result<Match> {
    let tally = Tally::new(options.time_limit, progress);
    [sample_rate].into_iter().chain(options.resample).try_for_each(check::sample_rate)?;
    input::check_recording(samples, sample_rate)?;
    let jobs = options.jobs.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
    check::headroom("the search's threads", 0, jobs)?;
    let threads = rayon::ThreadPoolBuilder::new().num_threads(jobs);
    let pool = threads.build().map_err(|error| Error::Threads(error.to_string()))?;
    // A thread's first allocation makes its heap.
    pool.broadcast(|_| std::hint::black_box(Box::new(0)));
    // Measured: the recording at a few rates, and each thread's trial of the whole.
    let values = 4 * samples.len() + (4 + 4 * jobs) * theirs.as_slice().len();
    check::headroom("the search's trials", 8 * values + jobs * (16 << 20), jobs)?;

    let targets = input::targets(theirs)?;
    let recording = Recording::new(samples, sample_rate);
    let answer = pool.install(|| search(&recording, &targets, options, &tally));
    if progress.should_stop() {
        return Err(Error::Interrupted);
    }
    let mut answer = Match { tried: tally.tried(), ran_out_of_time: tally.ran_out(), ..answer? };
    if answer.ran_out_of_time {
        answer.remarks.push(
            "The time limit cut the search short, so more time may give a better answer.".into(),
        );
    }
    Ok(answer)
}

// Runs the README's example as a doctest.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
