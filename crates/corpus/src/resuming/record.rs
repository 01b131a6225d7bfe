//! The configuration that is saved beside a corpus's features.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use cepstra_features::cepstrum::Statistics;
use cepstra_features::{Config, Tap};
use cepstra_io::{Channel, CmvnScope, Format, LoadedConfig, check_spared, save};

use crate::error::{During, Error, Result};
use crate::files::remove_if_present;
use crate::options::Options;
use crate::settings::Settings;

/// How the name of a record's draft starts.
pub const DRAFT: &str = ".draft";

/// All that decides a run's features, as a file that `--config` takes.
pub struct Record {
    own: LoadedConfig,
    /// The rate of a saved run whose record states none.
    unstated_rate: Option<u32>,
    /// Whether this run is the first to know the rate of its output.
    brings_rate: bool,
    /// The files that the front-end came from, which must not be overwritten.
    sources: Vec<PathBuf>,
}

impl Record {
    /// `earlier_rate` is that of the features that are there already.
    pub fn new(
        options: &Options,
        settings: &Settings,
        format: Format,
        earlier_rate: Option<u32>,
    ) -> Self {
        let mut own = LoadedConfig::from(settings.config.clone());
        own.run = settings.run.clone();
        (own.run.format, own.run.resample) = (Some(format), settings.rate);
        // The configuration says all that there is to say of the other scopes.
        own.run.cmvn_scope.take_if(|scope| *scope != CmvnScope::Speaker);
        let found_rate = settings.rate.filter(|_| settings.run.resample.is_none());
        Self {
            own,
            unstated_rate: earlier_rate.or(found_rate),
            brings_rate: earlier_rate.is_none() && found_rate.is_some(),
            sources: options.front_end_files.clone(),
        }
    }

    /// How the record at `path` differs from this one, if it does. It is read and written again
    /// first, so that comments, and keys that are newer than it, make no difference.
    pub fn difference(&self, path: &Path) -> Option<String> {
        let mut saved = match cepstra_io::read_config(path, None) {
            Ok(saved) => saved,
            Err(_) if !path.exists() => return Some(format!("{} is missing", path.display())),
            Err(error) => return Some(error.to_string()),
        };
        let statistics = &self.own.config.normalise.statistics;
        if are_alike(&saved.config.normalise.statistics, statistics) {
            saved.config.normalise.statistics = statistics.clone();
        }
        if is_of_release_1(path) {
            self.correct(&mut saved.config);
        }
        saved.run.resample = saved.run.resample.or(self.unstated_rate);
        let mut own = self.own.clone();
        // A run that can read no audio has no rate to differ in.
        own.run.resample = own.run.resample.or(self.unstated_rate);
        let [saved, ours] = [saved, own].map(comparable);
        let (mut saved, mut ours, mut section) = (saved.lines(), ours.lines(), "");
        loop {
            match (saved.next(), ours.next()) {
                (None, None) => return None,
                (Some(saved), Some(ours)) if saved == ours => {
                    section = if saved.starts_with('[') { saved } else { section };
                }
                (saved, ours) => {
                    let [saved, ours] = [saved, ours]
                        .map(|line| line.map_or("no more".into(), |line| format!("`{line:.80}`")));
                    let path = path.display();
                    let advice = advice(&saved, &ours);
                    return Some(format!(
                        "{path} has {saved} in {section}, and this run {ours}{advice}"
                    ));
                }
            }
        }
    }

    /// Release 1 read HTK's and Sphinx's files less well, which alone makes no other run. Resuming
    /// checks each of its outputs against a new one.
    fn correct(&self, saved: &mut Config) {
        saved.frame.sample_period = self.own.config.frame.sample_period;
        if saved.signal.sample_rate == self.own.config.signal.highest_rate {
            saved.signal.highest_rate = std::mem::take(&mut saved.signal.sample_rate);
        }
    }

    /// Replaces a record that agrees only once it is corrected or given a rate, so that it holds later runs to this one.
    pub fn renew(&self, path: &Path) -> Result<()> {
        let is_corrected = |saved: LoadedConfig| {
            let mut corrected = saved.config.clone();
            self.correct(&mut corrected);
            corrected != saved.config
        };
        let Ok(saved) = cepstra_io::read_config(path, None) else { return Ok(()) };
        let is_source = self.sources.iter().any(|source| check_spared(source, path).is_err());
        let gains_rate = self.brings_rate && saved.run.resample.is_none() && !is_source;
        if gains_rate || is_of_release_1(path) && is_corrected(saved) {
            self.save(path)?;
        }
        Ok(())
    }

    /// Refuses to replace the `--config` file with other content.
    pub fn check_spares_source(&self, path: &Path) -> Result<()> {
        let mut changed = self.sources.iter().filter(|_| self.difference(path).is_some());
        changed.try_for_each(|source| check_spared(source, path)).map_err(Error::Input)
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        // Another folder's record is not written through a link.
        if path.is_symlink() {
            remove_if_present(path)?;
        }
        Ok(save(path, self.own.to_toml().as_bytes())?)
    }

    /// Of runs that start together, one alone succeeds, even on machines that share no locks. A run
    /// that is killed may leave a draft in the folder `drafts`.
    pub fn save_unless_present(&self, path: &Path, drafts: &Path) -> Result<()> {
        let write = || {
            fs::create_dir_all(drafts)?;
            let mut file = tempfile::Builder::new()
                .prefix(DRAFT)
                .make_in(drafts, |name| File::create_new(name))?;
            file.write_all(self.own.to_toml().as_bytes()).map(|()| file)
        };
        match write().during(path.display())?.persist_noclobber(path) {
            // The file system has no way to refuse a name that is taken.
            Err(_) if !path.exists() => self.save(path),
            _ => Ok(()),
        }
    }
}

/// The text of a record, without what can make no difference between two sets of features.
fn comparable(mut record: LoadedConfig) -> String {
    let config = &mut record.config;
    if config.join.iter().all(|branch| branch.output == Tap::Vad) {
        config.normalise.skip_joined = false;
        config.arma.skip_joined = false;
        config.affine.skip_joined = false;
    }
    for mut branch in std::mem::take(&mut config.join) {
        if branch.join.is_empty() {
            branch.normalise.skip_joined = false;
            branch.arma.skip_joined = false;
            branch.affine.skip_joined = false;
        }
        config.add_join(branch);
    }
    // These two bear only on files that fail without them, or that are silent with them.
    record.run.corrections.length_from = None;
    record.run.channel.take_if(|channel| matches!(channel, Channel::Auto | Channel::Mean));
    record.to_toml()
}

/// The flag that would make this run's line the saved one, where that is not plain to see.
fn advice(saved: &str, ours: &str) -> &'static str {
    if saved.starts_with("`resample") {
        "; `Options::resample` gives a run that rate"
    } else if ["`overflow = \"keep\"`", "`keep_longer = true`"].contains(&ours) {
        "; `Options::truncate` cuts recordings as that run did"
    } else {
        ""
    }
}

fn is_of_release_1(record: &Path) -> bool {
    fs::read_to_string(record).is_ok_and(|text| !text.contains("\nsample_period = "))
}

/// Whether they differ by no more than releases and processors do.
fn are_alike(saved: &Statistics, ours: &Statistics) -> bool {
    const TOLERANCE: f64 = 1e-4;
    let is_close = |i: usize| {
        let deviation = ours.variance()[i].sqrt();
        let most = TOLERANCE * (deviation + ours.mean()[i].abs());
        (saved.mean()[i] - ours.mean()[i]).abs() <= most
            && (saved.variance()[i].sqrt() - deviation).abs() <= most
    };
    saved.frame_count() == ours.frame_count()
        && saved.mean().len() == ours.mean().len()
        && (0..ours.mean().len()).all(is_close)
}
