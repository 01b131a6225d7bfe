//! The configuration saved beside a corpus's features, and what it allows a later run.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use cepstra_features::Config;
use cepstra_io::{Channel, Format};

use super::args::{Args, CmvnScope, Precision};
use super::destination::{Destination, remove_if_present};
use super::inputs::Utterance;
use super::settings::Settings;
use crate::Stop;
use crate::files::{check_spared, save};

const OPENING: &str = "# cepstra extract ";

/// The file is a configuration that `--config` takes. Its first line, a comment, has the flags
/// that also decide the features; [`saved_flags`] reads them back.
pub struct Record {
    flags: String,
    config: Config,
    /// The `--config` file, which must not be overwritten.
    source: Option<PathBuf>,
    shard: usize,
}

impl Record {
    pub fn new(args: &Args, settings: &Settings, format: Format) -> Self {
        let precision = if args.precision == Precision::F32 { "f32" } else { "f64" };
        let mut flags = format!("{OPENING}--format {format} --precision {precision}");
        if let Channel::Index(index) = settings.audio.channel {
            flags += &format!(" --channel {index}");
        }
        flags.extend(settings.resample.map(|rate| format!(" --resample {rate}")));
        flags.extend(settings.audio.raw.as_ref().map(|raw| {
            format!(
                " --raw-rate {} --raw-channels {} --raw-encoding {}",
                raw.sample_rate(),
                raw.channels(),
                raw.encoding()
            )
        }));
        if settings.scope == Some(CmvnScope::Speaker) {
            flags += " --cmvn-scope speaker";
        }
        Self {
            flags,
            config: settings.config.clone(),
            source: args.front_end.config.clone(),
            shard: args.shard.map_or(0, |shard| shard.index),
        }
    }

    /// How the record at `path` differs from this one, if it does.
    pub fn difference(&self, path: &Path) -> Option<String> {
        let Ok(text) = fs::read_to_string(path) else {
            return Some(format!("{} is missing", path.display()));
        };
        let flags = text.lines().next().unwrap_or_default();
        if flags != self.flags {
            return Some(format!(
                "{} has `{flags}`, and this run `{}`",
                path.display(),
                self.flags
            ));
        }
        let saved = match text.parse::<Config>() {
            Ok(saved) => saved.to_toml(),
            Err(error) => return Some(format!("{}: {error}", path.display())),
        };
        let (ours, mut section) = (self.config.to_toml(), "");
        for (saved, ours) in saved.lines().zip(ours.lines()) {
            section = if saved.starts_with('[') { saved } else { section };
            if saved != ours {
                return Some(format!(
                    "{} has `{saved:.80}` in {section}, and this run `{ours:.80}`",
                    path.display()
                ));
            }
        }
        None
    }

    /// Refuses to replace the `--config` file with other content.
    pub fn check_spares_source(&self, path: &Path) -> Result<(), Stop> {
        let changed = self.source.as_ref().filter(|_| self.difference(path).is_some());
        changed.map_or(Ok(()), |source| check_spared(source, path))
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        // Shards start together, so each writes its own copy and then moves it into place.
        let own = path.with_added_extension(self.shard.to_string());
        save(&own, format!("{}\n{}", self.flags, self.config.to_toml()).as_bytes())?;
        fs::rename(own, path).with_context(|| path.display().to_string())
    }

    /// Gets a folder or a file ready, and drops from `todo` what a resumed run has done.
    pub fn prepare_files(
        &self,
        args: &Args,
        settings: &Settings,
        destination: &Destination,
        todo: &mut Vec<&Utterance>,
    ) -> Result<(), Stop> {
        // A lone file has no record, so resuming it means doing it again.
        let Some(path) = destination.record_path() else { return Ok(()) };
        self.check_spares_source(&path)?;
        let is_done = |utterance: &&Utterance| destination.path_of(utterance).is_file();
        let difference = self.difference(&path);
        if args.overwrite {
            if difference.is_some()
                && let Some(stray) = stray_features(&path, destination, todo)
            {
                return Err(Stop::WrongCall(anyhow!(
                    "{} is not among this run's outputs, and would pass for one; remove it, or choose another folder",
                    stray.display()
                )));
            }
            // Were they left, a run resumed after a kill would keep them.
            todo.iter()
                .try_for_each(|utterance| remove_if_present(&destination.path_of(utterance)))?;
        } else if let Some(difference) = &difference
            && (path.exists() || todo.iter().any(is_done))
        {
            let advice = if args.resume {
                "so the run cannot be resumed"
            } else {
                "so choose another folder, or pass --overwrite"
            };
            return Err(Stop::WrongCall(anyhow!(
                "the folder holds features of another configuration, {advice}: {difference}"
            )));
        }
        if difference.is_some() {
            self.save(&path)?;
        }
        if args.resume {
            let unsettled = settings
                .unsettled_speakers(todo.iter().copied().filter(|utterance| !is_done(utterance)));
            todo.retain(|utterance| {
                !is_done(utterance) || unsettled.contains(&utterance.entry.speaker)
            });
        }
        Ok(())
    }
}

/// A feature file beside the record that this run would not replace.
fn stray_features(
    record: &Path,
    destination: &Destination,
    todo: &[&Utterance],
) -> Option<PathBuf> {
    let own: HashSet<PathBuf> =
        todo.iter().map(|utterance| destination.path_of(utterance)).collect();
    let mut files = walkdir::WalkDir::new(record.parent()?)
        .into_iter()
        .flatten()
        .map(walkdir::DirEntry::into_path);
    files.find(|file| {
        Format::of_path(file) == Some(destination.format) && file.is_file() && !own.contains(file)
    })
}

/// The flags in the first line of a configuration, if it is a record.
pub fn saved_flags(config: Option<&Path>) -> Result<Option<Args>> {
    #[derive(clap::Parser)]
    struct Saved {
        #[command(flatten)]
        args: Args,
    }
    let text = config
        .filter(|path| path.is_file())
        .and_then(|path| fs::read_to_string(path).ok())
        .unwrap_or_default();
    let Some(flags) = text
        .lines()
        .next()
        .and_then(|line| line.strip_prefix(OPENING))
        .filter(|flags| flags.starts_with("--format"))
    else {
        return Ok(None);
    };
    let saved: Saved =
        clap::Parser::try_parse_from(["extract", "-"].into_iter().chain(flags.split_whitespace()))
            .context("the configuration's first line")?;
    Ok(Some(saved.args))
}
