//! `cepstra extract`: check the whole call first, then do the work.

mod archive;
mod args;
mod destination;
mod folder;
mod inputs;
mod ordered;
mod record;
mod reporter;
mod resume;
mod runner;
mod settings;
mod spool;
mod statistics;
mod stream;
mod worker;

use std::collections::HashSet;
use std::path::Path;

use anyhow::Result;
use cepstra_features::Sample;
use cepstra_io::{AtomicFile, Precision};

use self::archive::Archive;
pub use self::args::Args;
use self::destination::{Destination, Place};
use self::inputs::{Corpus, Utterance};
use self::record::Record;
use self::reporter::Reporter;
use self::resume::Kept;
use self::runner::Runner;
use self::settings::Settings;
use self::spool::Spool;
use self::worker::Extraction;
use crate::Stop;

pub fn run(args: &Args) -> Result<(), Stop> {
    let reporter = Reporter::new(args.quiet);
    let (settings, corpus, destination) = plan(args, &reporter).map_err(Stop::WrongCall)?;
    let runner = Runner::new(settings, args.jobs, reporter);
    match runner.settings.precision {
        Precision::F64 => extract::<f64>(args, runner, &corpus, &destination),
        _ => extract::<f32>(args, runner, &corpus, &destination),
    }
}

fn plan(args: &Args, reporter: &Reporter) -> Result<(Settings, Corpus, Destination)> {
    let settings = Settings::new(args, reporter)?;
    let corpus = Corpus::gather(args, &settings, reporter)?;
    let destination = Destination::choose(args, &corpus, settings.toolkit_format)?;
    destination.check(args, &corpus)?;
    Ok((settings, corpus, destination))
}

fn extract<T: Sample>(
    args: &Args,
    mut runner: Runner,
    corpus: &Corpus,
    destination: &Destination,
) -> Result<(), Stop> {
    let mut todo = corpus.shard(args.shard);
    let shard_len = todo.len();
    statistics::gather::<T>(&mut runner, corpus, &todo)?;
    let (format, record) =
        (destination.format, Record::new(args, &runner.settings, destination.format));
    let to_file = |utterance: &Utterance, extraction: Extraction<T>| {
        write_file(&destination.path_of(utterance), extraction, destination)
    };
    let to_spool = |_: &Utterance, extraction: Extraction<T>| {
        Spool::new(|spool| extraction.write(spool, format))
    };

    match &destination.place {
        Place::File(_) | Place::Folder(_) => {
            folder::prepare(&record, args, &runner.settings, destination, &mut todo)?;
            runner.run(&todo, to_file, |_, ()| Ok(()))?;
        }
        Place::Archive(path) => {
            let kept = if args.resume {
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
    runner.reporter.summarise(shard_len - todo.len(), destination.path());
    if runner.reporter.any_failed() { Err(Stop::InputsFailed) } else { Ok(()) }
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
