//! A comparison from its start to its end. All that can be refused is, before the long work.

use cepstra_corpus::Progress;
use cepstra_features::engine::check;

use crate::corpus::Corpus;
use crate::distortion::Distortion;
use crate::error::{Error, Result};
use crate::listing::Listing;
use crate::messages::Messages;
use crate::options::Options;
use crate::results::Results;
use crate::trials::Experiment;
use crate::{analysis, candidates, caveats, memory, protocol, split};

/// Trains and tests each front-end in each condition, and tells `progress` of it. Pass `&()` to
/// hear nothing.
///
/// [`Results::front_ends`] has the front-ends, best first. Each has one trial for each of
/// [`Results::conditions`], which start with clean speech. If the clips have no labels, nothing is
/// recognised, and the trials only measure how far noise moves the features.
///
/// The results are the same on every run and for any number of threads, apart from the speeds. The
/// corpus and one front-end's features are held in memory.
///
/// # Errors
///
/// The options contradict each other, a list has a bad line, a recording cannot be read, the sample
/// rates are mixed, a label cannot be both trained on and tested, the system refuses memory, or
/// [`Progress::should_stop`] said so. [`Error::is_wrong_call`] tells whether the call was at fault.
///
/// # Examples
///
/// Four speakers each say two words: a tone that rises, and one that falls.
///
/// ```
/// use cepstra_experiment::Options;
///
/// let folder = tempfile::tempdir()?;
/// for speaker in 0..4 {
///     let start = 0.2 + 0.01 * speaker as f32;
///     let sweep = |n: f32| (8000.0 * (start * n + 2e-4 * n * n).sin()) as i16;
///     let mut samples: Vec<_> = (0..4000).map(|n| sweep(n as f32).to_le_bytes()).collect();
///     std::fs::write(folder.path().join(format!("up_{speaker}.raw")), samples.concat())?;
///     samples.reverse();
///     std::fs::write(folder.path().join(format!("down_{speaker}.raw")), samples.concat())?;
/// }
///
/// let mut options = Options::new([folder.path()]);
/// options.raw_rate = Some(8000);
/// options.pattern = Some("{label}_{speaker}.raw".into());
/// options.presets = vec!["mfcc".into()];
/// let results = cepstra_experiment::compare(&options, &())?;
///
/// // With a fold for each speaker, each clip is tested once, on a model of the others.
/// let score = results.front_ends[0].trials[0].score.expect("the clips have labels");
/// assert_eq!(score.total, 8);
/// assert_eq!(score.correct, 8);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn compare(options: &Options, progress: &dyn Progress) -> Result<Results> {
    let jobs = options.jobs.or(std::thread::available_parallelism().ok());
    let threads = jobs.map_or(1, |jobs| jobs.get().min(1024));
    check::headroom("the threads", 0, threads).map_err(|error| Error::failed(error.into()))?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::failed(error.into()))?.install(|| run(options, progress))
}

fn run(options: &Options, progress: &dyn Progress) -> Result<Results> {
    // A thread's first allocation makes its heap.
    rayon::broadcast(|_| std::hint::black_box(Box::new(0)));
    memory::check("the lists", 0).map_err(Error::failed)?;
    let messages = Messages::new(progress).spelt_by(options.spell);
    options.check().map_err(Error::wrong_call)?;
    let recipes = candidates::recipes(options, &messages).map_err(Error::wrong_call)?;
    let Listing { mut clips, rows, loader } =
        Listing::read(options, &messages).map_err(Error::wrong_call)?;
    let (is_used, protocol) =
        protocol::plan(&rows, options, &messages).map_err(Error::wrong_call)?.unzip();
    if let Some(is_used) = is_used {
        clips = split::used(clips, &is_used);
    }
    caveats::of_options(options, protocol.as_ref(), &messages);
    caveats::of_front_ends(&recipes, protocol.as_ref(), &messages);
    let corpus =
        Corpus::load(&clips, &loader, options.resample, &messages).map_err(Error::failed)?;
    // The members of tar files still hold their bytes.
    drop(clips);
    if protocol.is_some() {
        caveats::of_copies(&corpus, &messages);
    }

    let experiment = Experiment::new(options, &corpus, protocol.as_ref(), &recipes, &messages)
        .map_err(Error::wrong_call)?;
    let conditions = |all: &[Distortion]| all.iter().map(|own| own.condition.clone()).collect();
    let mut results = Results {
        front_ends: experiment.run().map_err(Error::failed)?,
        conditions: conditions(&experiment.tests),
        training_conditions: conditions(&experiment.training),
        options: options.clone(),
        seconds: corpus.seconds(),
        sample_rate: corpus.sample_rate,
        clips: corpus.clips,
        protocol,
        overall: Vec::new(),
        by_condition: Vec::new(),
        messages: messages.into_told(),
    };
    // The tables have a row for each decision.
    let rounds = results.protocol.as_ref().map_or(0, |protocol| protocol.rounds.len());
    let rows = results.clips.len() * rounds * results.conditions.len() * results.front_ends.len();
    memory::check("the results", 256 * rows).map_err(Error::failed)?;
    analysis::conclude(&mut results).map_err(Error::failed)?;
    Ok(results)
}
