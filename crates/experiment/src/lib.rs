//! Which front-end is best on these recordings?

#![allow(missing_docs)]

mod adaptation;
mod analysis;
mod candidates;
mod conditions;
mod corpus;
mod error;
mod messages;
mod model;
mod options;
mod pattern;
mod trials;

pub use cepstra_corpus::Progress;
pub use cepstra_eval::{Criterion, HmmConfig};

pub use self::analysis::{Analysis, Score};
use self::corpus::Corpus;
pub use self::corpus::Truth;
pub use self::error::{Error, Result};
use self::messages::Messages;
pub use self::options::{Adapt, Folds, Options, Recognizer};
use self::trials::Experiment;

pub fn compare(options: &Options, progress: &dyn Progress) -> Result<Analysis> {
    let threads = options.jobs.map_or(0, |jobs| jobs.get().min(1024));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::failed(error.into()))?.install(|| {
        let messages = &Messages::new(progress);
        // All that can be refused is, before the long work.
        let recipes = candidates::recipes(options, messages).map_err(Error::wrong_call)?;
        let listing = corpus::list(options, messages).map_err(Error::wrong_call)?;
        let corpus = Corpus::load(listing, options.resample, options.audio.clone(), messages)
            .map_err(Error::failed)?;
        let conditions = conditions::list(options, &corpus).map_err(Error::wrong_call)?;
        let candidates =
            candidates::build(recipes, corpus.sample_rate, messages).map_err(Error::wrong_call)?;
        let experiment = Experiment::new(options.clone(), corpus, conditions, candidates)
            .map_err(Error::wrong_call)?;
        experiment.check_lengths(messages).map_err(Error::failed)?;
        let runs = experiment.run(messages).map_err(Error::failed)?;
        Analysis::new(experiment, runs).map_err(Error::failed)
    })
}
