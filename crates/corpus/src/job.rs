//! A job from its start to its end: check the whole call first, then do the work.

use std::collections::HashSet;
use std::path::Path;

use cepstra_features::Sample;
use cepstra_io::{AtomicFile, Precision};

use crate::archive::Archive;
use crate::destination::{Destination, Place};
use crate::error::{Error, Result};
use crate::inputs::Corpus;
use crate::options::Options;
use crate::progress::{Progress, Summary};
use crate::record::Record;
use crate::reporter::Reporter;
use crate::resume::Kept;
use crate::runner::Runner;
use crate::settings::Settings;
use crate::spool::Spool;
use crate::utterance::Utterance;
use crate::worker::Extraction;
use crate::{folder, statistics, stream};

/// Runs a job, and tells `progress` of it.
///
/// An utterance that fails is in the summary, and the others go on.
///
/// # Errors
///
/// The call is wrong, the output holds other work, or it cannot be written.
pub fn extract(options: &Options, progress: &dyn Progress) -> Result<Summary> {
    let reporter = Reporter::new(progress);
    let (settings, corpus, destination) =
        plan(options, &reporter).map_err(Error::while_planning)?;
    let runner = Runner::new(settings, options.jobs, &reporter);
    match runner.settings.precision {
        Precision::F64 => run::<f64>(options, runner, &corpus, &destination),
        _ => run::<f32>(options, runner, &corpus, &destination),
    }
}

fn plan(options: &Options, reporter: &Reporter) -> Result<(Settings, Corpus, Destination)> {
    options.front_end.notes.iter().for_each(|note| reporter.note(note));
    let settings = Settings::new(options)?;
    let corpus = Corpus::gather(options, &settings, reporter)?;
    let destination = Destination::choose(options, &corpus, settings.toolkit_format)?;
    destination.check(options, &corpus)?;
    Ok((settings, corpus, destination))
}

fn run<T: Sample>(
    options: &Options,
    mut runner: Runner,
    corpus: &Corpus,
    destination: &Destination,
) -> Result<Summary> {
    let mut todo = corpus.shard(options.shard);
    let shard_len = todo.len();
    statistics::gather::<T>(&mut runner, corpus, &todo)?;
    let (format, record) =
        (destination.format, Record::new(options, &runner.settings, destination.format));
    let to_file = |utterance: &Utterance, extraction: Extraction<T>| {
        write_file(&destination.path_of(utterance), extraction, destination)
    };
    let to_spool = |_: &Utterance, extraction: Extraction<T>| {
        Spool::new(|spool| extraction.write(spool, format))
    };

    match &destination.place {
        Place::File(_) | Place::Folder(_) => {
            folder::prepare(&record, options, &runner.settings, destination, &mut todo)?;
            runner.run(&todo, to_file, |_, ()| Ok(()))?;
        }
        Place::Archive(path) => {
            let kept = if options.resume {
                Kept::find::<T>(path, &record, format, &runner, &todo)?
            } else {
                Kept::default()
            };
            let done: HashSet<&String> = kept.entries.iter().map(|(key, _)| key).collect();
            todo.retain(|utterance| !done.contains(&utterance.key));
            let mut archive = Archive::open(path, &record, kept)?;
            runner
                .run(&todo, to_spool, |utterance, spool| archive.append(&utterance.key, spool))?;
            archive.finish(runner.reporter.any_failed())?;
        }
        Place::Stream(device) => stream::write::<T>(&runner, &todo, device.as_deref(), format)?,
    }
    Ok(Summary {
        done_before: shard_len - todo.len(),
        output: destination.path().map(Path::to_owned),
        ..runner.reporter.take_summary()
    })
}

fn write_file<T: Sample>(
    path: &Path,
    extraction: Extraction<T>,
    destination: &Destination,
) -> Result<()> {
    let mut file = AtomicFile::create(path)?;
    extraction.write(&mut file, destination.format)?;
    Ok(file.commit()?)
}
