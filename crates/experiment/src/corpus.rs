//! The recordings, their labels and speakers, and the folds.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use cepstra_corpus::shared::{canonical, look_alikes, scan};
use cepstra_io::{Audio, Entry, ReadOptions, Source};
use rayon::prelude::*;

use crate::messages::Messages;
use crate::messages::some_of;
use crate::options::{Folds, Options};
use crate::pattern::Pattern;

pub struct Listing {
    entries: Vec<Entry>,
    truth: Option<Truth>,
}

/// Text values as indices into their sorted names.
pub struct Category {
    pub names: Vec<String>,
    pub of_clip: Vec<usize>,
}

impl Category {
    fn new(values: &[&String]) -> Self {
        let values: Vec<String> = values.iter().map(|value| canonical(value)).collect();
        let names: Vec<String> =
            values.iter().cloned().collect::<BTreeSet<_>>().into_iter().collect();
        Self {
            of_clip: values
                .iter()
                .map(|value| names.partition_point(|name| name < value))
                .collect(),
            names,
        }
    }
}

pub struct Truth {
    pub labels: Category,
    pub speakers: Category,
    pub fold_of_clip: Vec<usize>,
    pub folds: usize,
}

impl Truth {
    fn new(
        labels: Category,
        speakers: Category,
        folds: Option<Folds>,
        messages: &Messages,
    ) -> Result<Self> {
        ensure!(
            labels.names.len() > 1,
            "every clip has the label `{}`; recognition needs at least two",
            labels.names[0]
        );
        // One speaker under two names would be tested on a model that was trained on them.
        if let Some((first, second)) = look_alikes(&speakers.names) {
            bail!(
                "the speakers `{first}` and `{second}` look like one; spell them the same, or less alike"
            );
        }
        // Case does tell some labels apart, such as phonemes.
        if let Some((first, second)) = look_alikes(&labels.names) {
            messages.warn(format_args!("`{first}` and `{second}` count as two labels"));
        }
        let distinct = |label, values: &[usize]| {
            labels
                .of_clip
                .iter()
                .zip(values)
                .filter(|(own, _)| **own == label)
                .map(|(_, &value)| value)
                .collect::<BTreeSet<_>>()
        };
        for (label, name) in labels.names.iter().enumerate() {
            if let [speaker] = Vec::from_iter(distinct(label, &speakers.of_clip))[..] {
                bail!(
                    "the label `{name}` has a single speaker, `{}`, so it cannot be tested on an unseen one",
                    speakers.names[speaker]
                );
            }
        }
        let folds = match folds {
            Some(Folds::Count(count)) => count,
            Some(Folds::OnePerSpeaker) => speakers.names.len(),
            None => speakers.names.len().min(4),
        };
        let fold_of_clip = cepstra_eval::assign_folds(&speakers.of_clip, folds)?;
        for (label, name) in labels.names.iter().enumerate() {
            ensure!(
                distinct(label, &fold_of_clip).len() > 1,
                "all speakers of the label `{name}` fall in one fold; use more folds, or --folds speakers"
            );
        }
        Ok(Self { labels, speakers, fold_of_clip, folds })
    }
}

pub fn list(options: &Options, messages: &Messages) -> Result<Listing> {
    ensure!(options.pattern.is_none() || options.input.is_dir(), "--pattern is for a folder");
    let entries = if options.input.is_dir() {
        from_folder(&options.input, options.pattern.as_deref())?
    } else {
        let listing = cepstra_io::read_manifest(&options.input, &options.manifest)?;
        listing
            .notes
            .iter()
            .for_each(|note| messages.note(format_args!("{}: {note}", options.input.display())));
        listing.entries
    };
    ensure!(!entries.is_empty(), "{} holds no recordings", options.input.display());
    // Scores would not be the manifest's if a line were left out.
    entries.iter().try_for_each(|entry| entry.source.check())?;
    // The same clip in two folds would be tested on a model that was trained on it.
    let mut seen = HashSet::new();
    let place = |entry: &Entry| (entry.source.clone(), entry.span.map(|_| clip_name(entry)));
    if let Some(twice) = entries.iter().find(|entry| !seen.insert(place(entry))) {
        bail!("{} is listed twice", clip_name(twice));
    }
    if entries.iter().all(|entry| entry.label.is_none()) {
        messages.note(format_args!(
            "no column `label` or --pattern gives labels, so only deviations are measured"
        ));
        return Ok(Listing { entries, truth: None });
    }
    let column = |name: &str, field: fn(&Entry) -> Option<&String>| {
        let values = entries.iter().map(|entry| {
            field(entry).with_context(|| {
                format!("{} has no {name}; it goes in the column `{name}`", clip_name(entry))
            })
        });
        values.collect::<Result<Vec<_>>>().map(|values| Category::new(&values))
    };
    let truth = Truth::new(
        column("label", |entry| entry.label.as_ref())?,
        column("speaker", |entry| entry.speaker.as_ref())?,
        options.folds,
        messages,
    )?;
    Ok(Listing { entries, truth: Some(truth) })
}

fn from_folder(root: &Path, pattern: Option<&str>) -> Result<Vec<Entry>> {
    let (pattern, scan) = (pattern.map(Pattern::new).transpose()?, scan(root, false));
    ensure!(
        scan.problems.is_empty(),
        "{} cannot be read whole:{}",
        root.display(),
        some_of(&scan.problems)
    );
    let entry = |path: PathBuf| {
        let found = pattern
            .as_ref()
            .map(|pattern| pattern.read(path.strip_prefix(root).unwrap_or(&path)))
            .transpose()?;
        let mut entry = Entry::new(Source::File(path));
        (entry.label, entry.speaker) = found.unzip();
        Ok(entry)
    };
    scan.recordings.into_iter().map(entry).collect()
}

pub struct Corpus {
    /// What to call each clip.
    pub names: Vec<String>,
    pub clips: Vec<Vec<f32>>,
    pub sample_rate: u32,
    pub read_options: ReadOptions,
    pub truth: Option<Truth>,
}

impl Corpus {
    pub fn load(
        Listing { entries, truth }: Listing,
        resample: Option<u32>,
        read_options: ReadOptions,
        messages: &Messages,
    ) -> Result<Self> {
        let mut loaded: Vec<Result<Audio<f32>>> =
            entries.par_iter().map(|entry| load(entry, resample, &read_options)).collect();
        // A note is said once, however many recordings it is true of.
        let mut noted = HashSet::new();
        for audio in loaded.iter_mut().flatten() {
            audio.notes.retain(|note| noted.insert(note.clone()));
        }
        let problems: Vec<String> = loaded
            .iter()
            .filter_map(|audio| Some(format!("{:#}", audio.as_ref().err()?)))
            .collect();
        ensure!(
            problems.is_empty(),
            "{} of the recordings cannot be read:{}",
            problems.len(),
            some_of(&problems)
        );

        let loaded: Vec<Audio<f32>> = loaded.into_iter().flatten().collect();
        let sample_rate = loaded[0].sample_rate;
        let names: Vec<String> = entries.iter().map(clip_name).collect();
        for (name, audio) in names.iter().zip(&loaded) {
            let (first, rate) = (&names[0], audio.sample_rate);
            ensure!(
                rate == sample_rate,
                "the sample rates are mixed: {first} has {sample_rate} Hz, and {name} has {rate} Hz; pass --resample"
            );
            audio.notes.iter().for_each(|note| messages.note(format_args!("{name}: {note}")));
            audio.warnings.iter().for_each(|text| messages.warn(format_args!("{name}: {text}")));
        }
        Ok(Self {
            names,
            clips: loaded.into_iter().map(|audio| audio.samples).collect(),
            sample_rate,
            read_options,
            truth,
        })
    }

    pub fn seconds(&self) -> f64 {
        self.clips.iter().map(Vec::len).sum::<usize>() as f64 / f64::from(self.sample_rate)
    }
}

/// The file, with the part of it that the clip is.
fn clip_name(entry: &Entry) -> String {
    let Some(span) = entry.span else { return entry.source.to_string() };
    let end = span.end.map_or("end".into(), |end| end.to_string());
    let channel = span.channel.map(|channel| format!(", channel {channel}")).unwrap_or_default();
    format!("{} [{} to {end}{channel}]", entry.source, span.start)
}

/// A clip in one channel, at `rate` if one is given.
pub fn load(entry: &Entry, rate: Option<u32>, options: &ReadOptions) -> Result<Audio<f32>> {
    let mut audio = cepstra_io::load_entry(entry, options)?;
    let rate = rate.unwrap_or(audio.sample_rate);
    audio.samples = cepstra_io::resample(&audio.samples, audio.sample_rate, rate)
        .with_context(|| clip_name(entry))?;
    audio.sample_rate = rate;
    Ok(audio)
}
