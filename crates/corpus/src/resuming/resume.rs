//! Whether an output that is already there stays, and what to say if it goes.

use std::collections::HashMap;
use std::io::{self, Read};

use cepstra_features::Sample;
use cepstra_io::{FeatureFile, StoredFeatures};

use super::ledger::{Fact, Ledger};
use super::recipe::{Recipe, Stamp};
use crate::error::Result;
use crate::inputs::utterance::Utterance;
use crate::settings::{Pool, Settings};
use crate::work::extraction::Extraction;
use crate::work::remarks::Remarks;
use crate::work::worker::Worker;

/// An output, old or new.
pub trait Output {
    fn fingerprint(&self) -> u64;

    fn bytes(&mut self) -> io::Result<Vec<u8>>;
}

pub fn all_of(mut reader: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).map(|_| bytes)
}

pub enum Verdict<O, N> {
    Keep(O),
    Write(N),
    /// The old output is known to be of other audio, and no new one could be made.
    Drop(crate::Error),
}

pub struct Judge<'a> {
    ledger: &'a Ledger,
    resumes: bool,
    /// Whether an archive is replaced without being read.
    pub replaces_all: bool,
    rate: Option<u32>,
    /// For a pool that lacks some audio, the digest that it had with that audio.
    whole_pools: HashMap<u64, u64>,
}

impl<'a> Judge<'a> {
    pub fn new(ledger: &'a Ledger, settings: &Settings, resumes: bool) -> Self {
        let whole = |pool: &Pool| {
            let recipes =
                pool.failed.iter().filter_map(|name| Some(&ledger.latest_of(name)?.recipe));
            let lost = recipes.filter(|recipe| recipe.has_lost_audio());
            (pool.digest, lost.fold(pool.digest, |sum, recipe| sum.wrapping_add(recipe.digest())))
        };
        let pools = settings.speakers.iter().flat_map(HashMap::values);
        let whole_pools = pools.map(whole).filter(|(now, whole)| now != whole).collect();
        Self { ledger, resumes, replaces_all: false, rate: settings.rate, whole_pools }
    }

    /// Whether the output of `fact` may stand for that of `recipe`. Deleting some of a speaker's
    /// audio changes none of their finished features.
    fn allows(&self, recipe: &Recipe, fact: &Fact) -> bool {
        let pool = self.whole_pool(recipe);
        self.resumes
            && self.rate.is_none_or(|rate| [0, rate].contains(&fact.size.rate))
            && (recipe.allows(&fact.recipe)
                || pool != recipe.pool && Recipe { pool, ..recipe.clone() }.allows(&fact.recipe))
    }

    fn whole_pool(&self, recipe: &Recipe) -> Option<u64> {
        recipe.pool.map(|digest| *self.whole_pools.get(&digest).unwrap_or(&digest))
    }

    /// Runs `make`, unless the ledger shows that one of the `olds` is what it would give. An output
    /// that is in no ledger, as release 1's are not, is checked against a new one.
    pub fn decide<T: Sample, O: Output, N: Output>(
        &self,
        worker: &mut Worker<T>,
        utterance: &Utterance,
        remarks: &mut Remarks,
        olds: impl IntoIterator<Item = O>,
        make: impl Fn(Extraction<T>) -> Result<N>,
    ) -> Result<Verdict<O, N>> {
        let recipe = worker.recipe(utterance);
        let explained = |old: O| (self.ledger.explain(utterance, old.fingerprint()), old);
        let rank = |(fact, _): &(Option<&Fact>, O)| match fact {
            Some(fact) if self.allows(&recipe, fact) => 0,
            None => 1,
            Some(_) => 2,
        };
        let (fact, old) = match olds.into_iter().map(explained).min_by_key(rank) {
            Some((Some(fact), old)) if self.allows(&recipe, fact) => {
                return self.keep(fact, &recipe, utterance, remarks).map(|()| Verdict::Keep(old));
            }
            Some((fact, old)) => (fact, Some(old)),
            None => (None, None),
        };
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
                let Some(mut old) = unknown.filter(|_| is_gone) else { return Err(error) };
                let stored = parse(&old.bytes()?).ok_or(error)?;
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
                return Ok(Verdict::Keep(old));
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
                return Ok(Verdict::Keep(old));
            }
        }
        let fact = if self.replaces_all { self.ledger.latest(utterance) } else { fact };
        remarks
            .warnings
            .extend(fact.and_then(|fact| replacement(fact, &recipe, new.fingerprint())));
        if self.whole_pool(&recipe) != recipe.pool {
            let text = "some of its speaker's audio is gone, so it was normalised by the rest";
            remarks.warnings.push(text.into());
        }
        self.ledger.add(utterance, recipe, new.fingerprint(), remarks.size)?;
        Ok(Verdict::Write(new))
    }

    fn keep(
        &self,
        fact: &Fact,
        recipe: &Recipe,
        utterance: &Utterance,
        remarks: &mut Remarks,
    ) -> Result<()> {
        remarks.size = fact.size;
        if recipe.audio != fact.recipe.audio {
            remarks.is_gone = true;
            remarks.notes.push("the audio is gone, and its features were kept".into());
        }
        // Only the latest line outlasts the run, and a killed run may have added one.
        if self.ledger.latest(utterance).is_some_and(|latest| latest.output != fact.output) {
            self.ledger.add(utterance, fact.recipe.clone(), fact.output, fact.size)?;
        }
        Ok(())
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
