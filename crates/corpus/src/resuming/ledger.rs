//! The hidden files that say what each output was made from.
//!
//! Each has a line of JSON for each output, which is added as soon as that is made. A line counts
//! only while the output has the fingerprint that it states, so a line that is stale, torn or lost
//! costs some work and never gives a wrong answer.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use cepstra_io::{AtomicFile, is_still_at, naming};
use serde::{Deserialize, Serialize};

use super::recipe::Recipe;
use crate::error::{During, Result};
use crate::files::{if_present, remove_if_present};
use crate::inputs::utterance::{Utterance, any_packed};

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Fact {
    pub name: String,
    pub recipe: Recipe,
    /// The output's fingerprint.
    pub output: u64,
    pub size: Size,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub struct Size {
    pub frames: u64,
    pub samples: u64,
    /// 0 if the audio was never seen.
    pub rate: u32,
}

impl Size {
    pub fn seconds(self) -> Option<f64> {
        (self.rate > 0).then(|| self.samples as f64 / f64::from(self.rate))
    }
}

#[derive(Deserialize)]
struct Named {
    name: String,
}

pub struct Ledger {
    path: PathBuf,
    /// It gets whole lines only, so those of runs that share the file do not mix.
    file: Mutex<BufWriter<File>>,
    earlier: HashMap<String, Vec<Fact>>,
}

impl Ledger {
    /// Adds to the file `own`, `buffer` bytes at a time. Reads from all `files` what concerns `todo`.
    pub fn open(own: &Path, buffer: usize, files: &[PathBuf], todo: &[&Utterance]) -> Result<Self> {
        let mut earlier: HashMap<String, Vec<Fact>> = HashMap::new();
        let mut wanted: Option<HashSet<String>> = None;
        let wants_all = any_packed(todo);
        for fact in files.iter().flat_map(|path| facts_in(path)) {
            let fact = fact?;
            let wanted =
                wanted.get_or_insert_with(|| todo.iter().map(|own| name_of(own)).collect());
            if wants_all || wanted.contains(&fact.name) {
                earlier
                    .entry(fact.name.clone())
                    .or_insert_with(|| Vec::with_capacity(1))
                    .push(fact);
            }
        }
        AtomicFile::clear_leftovers(own)?;
        let file =
            Mutex::new(BufWriter::with_capacity(buffer, open_to_add(own).during(own.display())?));
        Ok(Self { path: own.to_owned(), file, earlier })
    }

    /// What the output with this fingerprint was made from, if that is known beyond doubt.
    pub fn explain(&self, utterance: &Utterance, output: u64) -> Option<&Fact> {
        let mut facts =
            self.earlier.get(&name_of(utterance))?.iter().filter(|fact| fact.output == output);
        facts.next().filter(|first| facts.all(|other| other.recipe == first.recipe))
    }

    pub fn latest(&self, utterance: &Utterance) -> Option<&Fact> {
        self.latest_of(&name_of(utterance))
    }

    pub fn latest_of(&self, name: &str) -> Option<&Fact> {
        self.earlier.get(name)?.last()
    }

    pub fn flush(&self) -> io::Result<()> {
        self.file.lock().unwrap_or_else(PoisonError::into_inner).flush()
    }

    pub fn add(
        &self,
        utterance: &Utterance,
        recipe: Recipe,
        output: u64,
        size: Size,
    ) -> Result<()> {
        let fact = Fact { name: name_of(utterance), recipe, output, size };
        let mut line = serde_json::to_vec(&fact).map_err(io::Error::from)?;
        line.push(b'\n');
        self.file
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .write_all(&line)
            .during(self.path.display())
    }

    /// Leaves the latest line for each name that `is_kept`, in order, so that the bytes do not
    /// depend on threads or on resuming. If another run adds to the file, that one does it.
    pub fn close(self, is_kept: impl Fn(&str) -> bool) -> Result<()> {
        drop(self.earlier);
        let mut writer = self.file.into_inner().unwrap_or_else(PoisonError::into_inner);
        writer.flush().during(self.path.display())?;
        let mut file = writer.get_ref();
        if file.unlock().is_err() || file.try_lock().is_err() || !is_still_at(file, &self.path) {
            return Ok(());
        }
        // On Windows, the lock keeps any other handle from reading it.
        let mut text = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut text)).during(self.path.display())?;
        let mut latest = BTreeMap::new();
        for line in text.split_inclusive(|&byte| byte == b'\n') {
            if let Ok(Named { name }) = serde_json::from_slice(line)
                && is_kept(&name)
            {
                latest.insert(name, line);
            }
        }
        match latest.into_values().collect::<Vec<_>>().concat() {
            tidy if tidy.is_empty() => remove_if_present(&self.path),
            tidy if tidy == text => Ok(()),
            tidy => Ok(cepstra_io::save(&self.path, &tidy)?),
        }
    }
}

/// The sound lines of a ledger, which need not exist.
fn facts_in(path: &Path) -> impl Iterator<Item = Result<Fact>> {
    let (file, failure) = match if_present(File::open(path)) {
        Ok(file) => (file, None),
        Err(error) => (None, Some(Err(error))),
    };
    let lines = file.into_iter().flat_map(|file| BufReader::new(file).split(b'\n'));
    let fact = |line: io::Result<Vec<u8>>| {
        line.map(|line| serde_json::from_slice(&line).ok()).during(path.display()).transpose()
    };
    lines.chain(failure).filter_map(fact)
}

/// The rate of the first output that these ledgers know.
pub fn first_rate(ledgers: &[PathBuf]) -> Result<Option<u32>> {
    let facts = ledgers.iter().flat_map(|path| facts_in(path));
    facts.map(|fact| Ok(fact?.size.rate)).find(|rate| !matches!(rate, Ok(0))).transpose()
}

/// Those keys in an archive's ledger that `are_asked_for`, and whose audio is no longer there.
pub fn keys_of_lost_audio(
    ledger: &Path,
    are_asked_for: impl Fn(&str) -> bool,
) -> Result<HashSet<String>> {
    let mut keys = HashSet::new();
    for fact in facts_in(ledger) {
        let Fact { name, recipe, .. } = fact?;
        let key = naming::key(name.as_ref());
        if are_asked_for(&key) && recipe.has_lost_audio() {
            keys.insert(key);
        }
    }
    Ok(keys)
}

pub fn name_of(utterance: &Utterance) -> String {
    utterance.name.to_string_lossy().into_owned()
}

/// The shared lock keeps other runs from tidying the file.
fn open_to_add(path: &Path) -> Result<File> {
    // Another folder's ledger is not written through a link.
    if path.is_symlink() {
        remove_if_present(path)?;
    }
    loop {
        let file = File::options().read(true).append(true).create(true).open(path)?;
        // Windows's locks would also keep this run from writing.
        if cfg!(windows) || file.lock_shared().is_err() || is_still_at(&file, path) {
            return Ok(file);
        }
    }
}
