//! `cepstra extract`: check the whole call first, then do the work.

mod archive;
mod args;
mod destination;
mod inputs;
mod names;
mod ordered;
mod record;
mod reporter;
mod runner;
mod settings;
mod statistics;
mod worker;

use std::fs::OpenOptions;
use std::io::{self, Seek, Write};
use std::path::Path;

use anyhow::{Context, Result};
use cepstra_features::Sample;
use cepstra_io::AtomicFile;
use tempfile::SpooledTempFile;

use self::archive::Archive;
pub use self::args::Args;
use self::args::Precision;
use self::destination::{Destination, Place};
use self::inputs::{Corpus, Utterance};
use self::record::Record;
use self::reporter::Reporter;
use self::runner::Runner;
use self::settings::Settings;
use self::worker::Extraction;
use crate::Stop;

pub fn run(args: &Args) -> Result<(), Stop> {
    let reporter = Reporter::new(args.quiet);
    let (settings, corpus, destination) = plan(args, &reporter).map_err(Stop::WrongCall)?;
    let runner = Runner::new(settings, args.jobs, reporter);
    match args.precision {
        Precision::F32 => extract::<f32>(args, runner, &corpus, &destination),
        Precision::F64 => extract::<f64>(args, runner, &corpus, &destination),
    }
}

fn plan(args: &Args, reporter: &Reporter) -> Result<(Settings, Corpus, Destination)> {
    let settings = Settings::new(args, reporter)?;
    let corpus = Corpus::gather(args, &settings, reporter)?;
    let destination = Destination::choose(args, &corpus)?;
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
        let mut spool = tempfile::spooled_tempfile(1 << 19);
        extraction.write(&mut spool, format)?;
        spool.rewind()?;
        Ok(spool)
    };

    match &destination.place {
        Place::File(_) | Place::Folder(_) => {
            record.prepare_files(args, destination, &mut todo)?;
            runner.run(&todo, to_file, |_, ()| Ok(()))?;
        }
        Place::Archive(path) => {
            let mut archive = Archive::open(path, &record, format, args.resume)?;
            todo.retain(|utterance| !archive.has(&utterance.key));
            let append = |utterance: &Utterance, mut spool: SpooledTempFile| {
                archive.append(&utterance.key, &mut spool)
            };
            runner.run(&todo, to_spool, append)?;
            archive.finish(&corpus.utterances, runner.reporter.any_failed())?;
        }
        Place::Stream(device) => {
            let mut output: Box<dyn Write + Send> = match device {
                Some(path) => Box::new(
                    OpenOptions::new()
                        .write(true)
                        .open(path)
                        .with_context(|| path.display().to_string())?,
                ),
                None => Box::new(io::stdout()),
            };
            runner.run(&todo, to_spool, |_, mut spool| {
                Ok(io::copy(&mut spool, &mut output).and_then(|_| output.flush())?)
            })?;
        }
    }
    runner.reporter.summarise(shard_len - todo.len(), args.output.as_deref());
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
