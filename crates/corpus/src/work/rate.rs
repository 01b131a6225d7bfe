//! The one sample rate of a set of features. Spectra at different rates do not compare.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cepstra_features::{Auto, Config, Tap};
use cepstra_io::{AudioReader, ParquetAudio};

use super::runner::Runner;
use crate::error::{Error, Result};
use crate::files::{files_in, folder_of};
use crate::inputs::members::Members;
use crate::inputs::opening::open;
use crate::inputs::utterance::Utterance;
use crate::options::Options;
use crate::outputs::archive_paths::ArchivePaths;
use crate::outputs::destination::{Destination, Place};
use crate::outputs::folder;
use crate::resuming::ledger;
use crate::resuming::recipe::Recipes;
use crate::settings::Settings;

/// Gives `settings` the rate that was asked for, or that of the features that this run adds to, of the
/// run that it repeats, or of its first recording. Returns the rate of what the output holds already.
pub fn settle(
    runner: &Runner,
    settings: &mut Settings,
    options: &Options,
    destination: &Destination,
    todo: &[&Utterance],
) -> Result<Option<u32>> {
    let config = &settings.config;
    if config.signal.sample_rate != Auto::Auto || is_f0_alone(config) {
        return Ok(None);
    }
    let discards_all = options.overwrite && !options.resume;
    let of_archive = |paths: ArchivePaths| {
        saved_rate(config, paths.records(), std::slice::from_ref(&paths.ledger))
    };
    let of_folder = |path: &Path| {
        saved_rate(config, [path.join(folder::RECORD)], &files_in(&path.join(folder::LEDGERS))?)
    };
    // The record of release 2 that this run may repeat has its rate in the ledger beside it.
    let of_record = |record: &PathBuf| match record.with_extension("") {
        _ if record.ends_with(folder::RECORD) => of_folder(&folder_of(record)),
        archive if archive.is_file() => ArchivePaths::new(&archive).map_or(Ok(None), of_archive),
        _ => Ok(None),
    };
    let repeated = options.front_end_files.first().map(of_record).transpose()?.flatten();
    let (joined, replaced) = match &destination.place {
        Place::Folder(_) | Place::Archive(_) if discards_all => (None, None),
        Place::Folder(path) => (of_folder(path)?, None),
        Place::Archive(path) => {
            let paths = ArchivePaths::new(path)?;
            let others = options.shard.into_iter().flat_map(|shard| paths.other_shards(shard));
            let of_others = others.map(of_archive).find_map(Result::transpose).transpose()?;
            let own = of_archive(paths)?;
            (own.filter(|_| options.resume).or(of_others), own)
        }
        // One recording has one rate.
        _ if matches!(todo, [only] if !only.is_packed()) && repeated.is_none() => return Ok(None),
        _ => (None, None),
    };
    settings.rate = match settings.run.resample.or(joined).or(repeated) {
        Some(rate) => Some(rate),
        None => first_rate(runner, settings, todo)?.or(replaced),
    };
    Ok(replaced.or(joined))
}

fn is_f0_alone(config: &Config) -> bool {
    config.output == Tap::Pitch && config.join.iter().all(is_f0_alone)
}

/// The rate of a run with the same analysis. Release 2 kept it in the ledgers alone.
fn saved_rate(
    config: &Config,
    records: impl IntoIterator<Item = PathBuf>,
    ledgers: &[PathBuf],
) -> Result<Option<u32>> {
    // A record that cannot be read is reported when it is compared.
    let mut saved = records.into_iter().flat_map(|path| cepstra_io::read_config(path, None));
    match saved.find(|own| own.config.before_normalisation() == config.before_normalisation()) {
        Some(own) if own.run.resample.is_some() => Ok(own.run.resample),
        Some(_) => ledger::first_rate(ledgers),
        None => Ok(None),
    }
}

/// The rate at which the first recording that opens is analysed.
fn first_rate(runner: &Runner, settings: &Settings, todo: &[&Utterance]) -> Result<Option<u32>> {
    let mut failed = HashSet::new();
    let mut rows = ParquetAudio::default();
    for utterance in todo {
        let source = &utterance.entry.source;
        if runner.reporter.progress.should_stop() {
            return Err(Error::Interrupted);
        }
        if failed.contains(source) || source.check().is_err() {
            continue;
        }
        let comes_once = source.file().is_none_or(|path| path.exists() && !path.is_file());
        let rate = if utterance.is_packed() {
            let mut members = Members::new(utterance, settings.audio.raw.is_some());
            let rate = std::iter::from_fn(|| members.look_ahead(&runner.store)).find_map(|own| {
                rate_of(&own, &open(&own, settings, &mut Recipes::new()), settings)
            });
            if comes_once {
                runner.begun_packs.put(source.clone(), members);
            }
            rate
        } else {
            let row = utterance.with_row(&mut rows);
            let reader = open(row.as_ref().unwrap_or(utterance), settings, &mut Recipes::new());
            let rate = rate_of(utterance, &reader, settings);
            if comes_once {
                settings.opened.put(source.clone(), reader);
            }
            rate
        };
        if rate.is_some() {
            return Ok(rate);
        }
        failed.insert(source);
    }
    Ok(None)
}

fn rate_of(
    utterance: &Utterance,
    reader: &Result<AudioReader>,
    settings: &Settings,
) -> Option<u32> {
    let rate = utterance.entry.sample_rate.unwrap_or(reader.as_ref().ok()?.info().sample_rate);
    Some(settings.extractor::<f32>(&settings.config, rate).ok()?.0.sample_rate())
}
