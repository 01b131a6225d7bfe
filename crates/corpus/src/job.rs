//! A job from its start to its end: check the whole call first, then do the work.

use std::collections::HashSet;
use std::path::Path;

use cepstra_features::Sample;
use cepstra_io::{AtomicFile, Format, Precision};

use crate::error::{Error, Result, require};
use crate::inputs::gather::Corpus;
use crate::inputs::utterance::Utterance;
use crate::options::Options;
use crate::outputs::archive;
use crate::outputs::cmvn;
use crate::outputs::destination::{Destination, Place};
use crate::outputs::folder::Folder;
use crate::outputs::stream;
use crate::outputs::tables::Tables;
use crate::outputs::writing::{Piece, Writing};
use crate::progress::{Progress, Severity, Summary};
use crate::reporter::Reporter;
use crate::resuming::record::Record;
use crate::settings::Settings;
use crate::work::extraction::Extraction;
use crate::work::rate;
use crate::work::runner::Runner;
use crate::work::statistics;

/// Runs a job, and tells `progress` of it. Pass `&()` to hear nothing.
///
/// Each utterance of the inputs becomes one array of frames × values: a file in the output folder,
/// or an entry of the output archive. The options are checked before any work. An utterance that
/// fails is in [`Summary::failures`], and the others go on, so look there even if the result is
/// `Ok`.
///
/// # Errors
///
/// - [`Error::Refused`] if the options or the inputs cannot work together.
/// - [`Error::FrontEnd`] if the configuration cannot be built.
/// - [`Error::Input`] if a list cannot be read, or an output cannot have its name.
/// - [`Error::Conflict`] if the output holds other work.
/// - [`Error::Work`] if the work cannot go on, as when the disk is full.
/// - [`Error::Interrupted`] if [`Progress::should_stop`] says so.
///
/// # Examples
///
/// ```
/// use cepstra_corpus::Options;
/// use cepstra_features::Preset;
///
/// // One good recording, and one that is not audio.
/// let folder = tempfile::tempdir()?;
/// let good = folder.path().join("good.wav");
/// let bad = folder.path().join("bad.wav");
/// std::fs::copy("../../samples/synthetic-speech.wav", &good)?;
/// std::fs::write(&bad, "not audio")?;
///
/// let output = folder.path().join("feats");
/// let mut options = Options::new([good, bad], &output, Preset::Mfcc.config());
/// let summary = cepstra_corpus::extract(&options, &())?;
/// assert_eq!(summary.done, 1);
/// assert_eq!(summary.failures.len(), 1);
/// assert!(output.join("good.npy").exists());
///
/// // A resumed job keeps what is finished.
/// options.resume = true;
/// let summary = cepstra_corpus::extract(&options, &())?;
/// assert_eq!(summary.done, 0);
/// assert_eq!(summary.done_before, 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn extract(options: &Options, progress: &dyn Progress) -> Result<Summary> {
    let reporter = Reporter::new(progress);
    let (settings, corpus, destination) =
        plan(options, &reporter).map_err(Error::while_planning)?;
    if progress.should_stop() {
        return Err(Error::Interrupted);
    }
    let runner = Runner::new(options.jobs, &corpus.assignments, &reporter);
    match settings.run.precision {
        Some(Precision::F64) => run::<f64>(options, settings, &runner, &corpus, &destination)?,
        _ => run::<f32>(options, settings, &runner, &corpus, &destination)?,
    }
    Ok(Summary { output: destination.path().map(Path::to_owned), ..reporter.take_summary() })
}

fn plan(options: &Options, reporter: &Reporter) -> Result<(Settings, Corpus, Destination)> {
    options.check()?;
    options.front_end.notes.iter().for_each(|note| reporter.note(note));
    let mut settings = Settings::new(options)?;
    let corpus = Corpus::gather(options, &settings, reporter)?;
    let destination = Destination::choose(options, &corpus, settings.toolkit_format)?;
    destination.check(options, &corpus)?;
    require!(
        !settings.run.transpose || destination.format == Format::Npy,
        "`Options::transpose` needs npy files, and the format is {}",
        destination.format
    );
    require!(
        !options.times || destination.format == Format::Csv,
        "`Options::times` needs csv files, and the format is {}; add `Options::format = csv`",
        destination.format
    );
    // A saved run's flag applies only to the files that can use it.
    settings.run.times &= destination.format == Format::Csv;
    require!(
        !(settings.run.times && settings.config.drops_frames()),
        "`Options::times` cannot follow the frames that vad.drop leaves; use \
         `Options::set = vad.times=true`"
    );
    require!(
        options.write_cmvn.is_none()
            || options.shard.is_none()
            || !corpus.utterances.iter().any(Utterance::is_packed),
        "`Options::write_cmvn` cannot tell which shard a speaker in a tar or zip file belongs \
         to; leave out `Options::shard`"
    );
    Ok((settings, corpus, destination))
}

fn run<T: Sample>(
    options: &Options,
    mut settings: Settings,
    runner: &Runner,
    corpus: &Corpus,
    destination: &Destination,
) -> Result<()> {
    let todo = corpus.shard(options.shard);
    let mut tables = Tables::create(options)?;
    let earlier_rate = rate::settle(runner, &mut settings, options, destination, &todo)?;
    statistics::settle::<T>(runner, &mut settings, corpus, &todo)?;
    let format = destination.format;
    let record = &Record::new(options, &settings, format, earlier_rate);
    let writing = &Writing { runner, settings: &settings, todo: &todo };
    match &destination.place {
        Place::File(path) => write_file::<T>(writing, &mut tables, path, format)?,
        Place::Folder(path) => {
            Folder { path, destination, options, record, writing }.write::<T>(&mut tables)?
        }
        Place::Archive(path) => {
            archive::write::<T>(writing, &mut tables, path, format, record, options)?
        }
        Place::Stream(device) => {
            stream::write::<T>(writing, &mut tables, device.as_deref(), format)?
        }
    }
    // The older tables still describe any older features.
    if runner.reporter.all_failed() {
        return Ok(());
    }
    tables.commit()?;
    options
        .write_cmvn
        .as_ref()
        .map_or(Ok(()), |path| write_cmvn::<T>(writing, path, options, corpus))
}

/// A lone file has no record, so resuming it means doing it again.
fn write_file<T: Sample>(
    writing: &Writing,
    tables: &mut Tables,
    path: &Path,
    format: Format,
) -> Result<()> {
    let write = |extraction: Extraction<T>| {
        let mut file = AtomicFile::create(path)?;
        extraction.write(&mut file, format)?;
        Ok(file.commit().map(|()| Piece::Written)?)
    };
    writing.run(tables, &|worker, own, remarks| worker.run(own, remarks, write), &mut |_, _| Ok(()))
}

/// A speaker goes to the shard that has their first utterance, with the statistics of them all.
fn write_cmvn<T: Sample>(
    writing: &Writing,
    path: &Path,
    options: &Options,
    corpus: &Corpus,
) -> Result<()> {
    let path = options.own_file(path, true);
    let reporter = writing.runner.reporter;
    if reporter.lacks_audio() {
        let text = format!(
            "{} was not written, since its statistics need the audio that is gone",
            path.display()
        );
        reporter.tell(Severity::Failure, None, text);
        return Ok(());
    }
    let before = &corpus.utterances[..corpus.shard_range(options.shard).start];
    let taken: HashSet<_> = before.iter().map(|utterance| &utterance.entry.speaker).collect();
    let mut own = writing.todo.to_vec();
    own.retain(|utterance| !taken.contains(&utterance.entry.speaker));
    let pools = statistics::by_speaker::<T>(writing.runner, writing.settings, corpus, &own)?;
    cmvn::write(&path, pools.iter().map(|(speaker, pool)| (speaker, &pool.statistics)))
}
