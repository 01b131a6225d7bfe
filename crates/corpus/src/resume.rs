//! Whether an output that is already there stays, and what to say if it goes.

use std::io::{self, Read};

use cepstra_features::Sample;
use cepstra_io::{FeatureFile, StoredFeatures};

use crate::error::Result;
use crate::ledger::{Fact, Ledger};
use crate::recipe::{Recipe, Stamp};
use crate::utterance::Utterance;
use crate::worker::{Extraction, Remarks, Worker};

/// An output, old or new.
pub trait Output {
    fn fingerprint(&self) -> u64;

    fn bytes(&mut self) -> io::Result<Vec<u8>>;
}

pub fn all_of(mut reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).map(|_| bytes)
}

pub enum Verdict<N> {
    Keep,
    Write(N),
    /// The old output is known to be of other audio, and no new one could be made.
    Drop(crate::Error),
}

pub struct Judge<'a> {
    pub ledger: &'a Ledger,
    pub resumes: bool,
    /// Whether an archive is replaced without being read.
    pub replaces_all: bool,
}

impl Judge<'_> {
    /// Runs `make`, unless the ledger shows that `old` is what it would give. An output that is in
    /// no ledger, as release 1's are not, is checked against a new one.
    pub fn decide<T: Sample, N: Output>(
        &self,
        worker: &mut Worker<T>,
        utterance: &Utterance,
        remarks: &mut Remarks,
        old: Option<impl Output>,
        make: impl Fn(Extraction<T>) -> Result<N>,
    ) -> Result<Verdict<N>> {
        let recipe = worker.recipe(utterance);
        let fact = old.as_ref().and_then(|old| self.ledger.explain(utterance, old.fingerprint()));
        if let Some(fact) = fact.filter(|fact| self.resumes && recipe.allows(&fact.recipe)) {
            remarks.size = fact.size;
            if recipe.audio != fact.recipe.audio {
                remarks.is_gone = true;
                remarks.notes.push("the audio is gone, and its features were kept".into());
            }
            if recipe.pool.is_some() && recipe.pool != fact.recipe.pool {
                let text = "the audio is gone, so the speaker's other utterances now have statistics without it";
                remarks.warnings.push(text.into());
            }
            return Ok(Verdict::Keep);
        }
        let unknown = old.filter(|_| fact.is_none());
        let mut new = match worker.run(utterance, remarks, make) {
            Ok(new) => new,
            Err(error) if !self.resumes || matches!(error, crate::Error::Interrupted) => {
                return Err(error);
            }
            Err(error) if fact.is_some() => return Ok(Verdict::Drop(error)),
            Err(error) => {
                let is_gone = error.io_kind() == Some(io::ErrorKind::NotFound)
                    && recipe.audio == Stamp::Absent;
                let stored = unknown
                    .filter(|_| is_gone)
                    .and_then(|mut old| parse(&old.bytes().ok()?))
                    .ok_or(error)?;
                remarks.is_gone = true;
                let features = stored.features;
                let frames = if worker.transposes() {
                    features.values_per_frame()
                } else {
                    features.frame_count()
                };
                remarks.size.frames = frames as u64;
                remarks
                    .warnings
                    .push("the audio is gone, so its features were kept unchecked".into());
                return Ok(Verdict::Keep);
            }
        };
        if let Some(mut old) = unknown {
            if !are_alike(&old.bytes()?, &new.bytes()?) {
                let source = &recipe.source;
                remarks.warnings.push(format!(
                    "replaced other features, of an unknown source, with those of {source}"
                ));
            } else if self.resumes {
                self.ledger.add(utterance, recipe, old.fingerprint(), remarks.size)?;
                remarks.notes.push("no source was recorded for its features, so they were checked against the audio".into());
                return Ok(Verdict::Keep);
            }
        }
        let fact = if self.replaces_all { self.ledger.latest(utterance) } else { fact };
        remarks
            .warnings
            .extend(fact.and_then(|fact| replacement(fact, &recipe, new.fingerprint())));
        self.ledger.add(utterance, recipe, new.fingerprint(), remarks.size)?;
        Ok(Verdict::Write(new))
    }
}

/// A warning, if another source's features give way. Audio that has only moved gives the same ones.
fn replacement(old: &Fact, new: &Recipe, output: u64) -> Option<String> {
    (old.recipe.source != new.source && old.output != output).then(|| {
        format!("replaced the features of {} with those of {}", old.recipe.source, new.source)
    })
}

fn parse(output: &[u8]) -> Option<StoredFeatures> {
    FeatureFile::parse(output).ok()?.utterances.pop()
}

/// Whether they differ by no more than releases and processors do.
fn are_alike(old: &[u8], new: &[u8]) -> bool {
    const TOLERANCE: f64 = 1e-4;
    let are_close = || {
        let old = parse(old)?.features;
        let new = parse(new)?.features;
        let largest = new.as_slice().iter().fold(0.0, |largest, value| value.abs().max(largest));
        let mut pairs = old.as_slice().iter().zip(new.as_slice());
        Some(
            old.frame_count() == new.frame_count()
                && old.values_per_frame() == new.values_per_frame()
                && pairs.all(|(old, new)| (old - new).abs() <= TOLERANCE * largest),
        )
    };
    old == new || are_close() == Some(true)
}
