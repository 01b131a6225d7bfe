//! From the inputs to clips, with all that is said of each.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use cepstra_corpus::Clip;
use cepstra_corpus::Clips;
use cepstra_corpus::Loader;
use cepstra_features::Config;
use cepstra_io::naming;

use crate::messages::{Messages, some_of};
use crate::options::Options;
use crate::pattern::Pattern;
use crate::row::Row;
use crate::split::{set_test_apart, used};

/// After the first two come the usual headings of a transcript.
const COLUMNS: [&str; 10] = [
    "split",
    "fold",
    "text",
    "sentence",
    "transcript",
    "transcription",
    "txt",
    "wrd",
    "words",
    "word",
];

pub struct Listing {
    pub clips: Vec<Clip>,
    /// One for each clip.
    pub rows: Vec<Row>,
    pub loader: Loader,
}

impl Listing {
    pub fn read(options: &Options, messages: &Messages) -> Result<Self> {
        let pattern = options.pattern.as_deref().map(Pattern::new).transpose()?;
        let mut job = job_of(&options.inputs, options);
        job.lists.extend(options.lists.iter().cloned());
        job.segments = options.segments.clone();
        let Clips { mut clips, loader, .. } = list(&job, messages)?;
        let first_of_test = clips.len();
        if !options.test.is_empty() {
            clips.extend(list(&job_of(&options.test, options), messages)?.clips);
        }
        let mut rows: Vec<Row> =
            clips.iter().map(|clip| Row::new(clip, pattern.as_ref())).collect::<Result<_>>()?;
        if !options.test.is_empty() {
            let is_used = set_test_apart(&mut rows, first_of_test, messages);
            (clips, rows) = (used(clips, &is_used), used(rows, &is_used));
        }
        // The same clip in two folds would be tested on a model that was trained on it.
        let mut seen = HashSet::new();
        for row in &rows {
            if !seen.insert(naming::absolute(Path::new(&row.name))?) {
                bail!("{} is listed twice", row.name);
            }
        }
        Ok(Self { clips, rows, loader })
    }
}

fn job_of(inputs: &[PathBuf], options: &Options) -> cepstra_corpus::Options {
    // A pipe cannot be looked at twice, so it is taken for a list.
    let is_pipe = |input: &&PathBuf| input.exists() && !input.is_file() && !input.is_dir();
    let (lists, inputs): (Vec<&PathBuf>, Vec<&PathBuf>) = inputs.iter().partition(is_pipe);
    let mut job = cepstra_corpus::Options::new(inputs, "-", Config::default());
    job.lists = lists.into_iter().cloned().collect();
    job.manifest = options.manifest.clone();
    job.manifest.other_columns = COLUMNS.map(String::from).into();
    job.utt2spk = options.utt2spk.clone();
    job.no_warp = true;
    job.allow_commands = options.allow_commands;
    job.audio = options.audio.clone();
    // The clips are resampled once they are loaded.
    job.resample = None;
    job
}

/// Scores would not be the corpus's if a part were left out, so any fault ends the run.
fn list(job: &cepstra_corpus::Options, messages: &Messages) -> Result<Clips> {
    if let Some(input) = job.inputs.iter().find(|input| !input.exists()) {
        // This gives the system's own reason.
        cepstra_io::read_manifest(input, &job.manifest)?;
    }
    let listed = Clips::list(job, messages)?;
    ensure!(
        listed.problems.is_empty(),
        "a folder cannot be read whole:{}",
        some_of(&listed.problems)
    );
    listed.clips.iter().try_for_each(|clip| clip.entry().source.check())?;
    Ok(listed)
}

impl Row {
    fn new(clip: &Clip, pattern: Option<&Pattern>) -> Result<Self> {
        let entry = clip.entry();
        let cell = |column: usize| entry.cells.get(column).cloned().flatten();
        let [label, speaker, split, fold] =
            pattern.map(|pattern| pattern.read(&clip.place)).transpose()?.unwrap_or_default();
        Ok(Self {
            name: clip.name(),
            label: label.or(entry.label.clone()),
            speaker: speaker.or(entry.speaker.clone()),
            split: split.or(cell(0)),
            fold: fold.or(cell(1)),
            transcript: (2..COLUMNS.len()).find_map(cell).or(clip.transcript.clone()),
        })
    }
}
