//! Means and variances by speaker or over the corpus.

use std::collections::{HashMap, HashSet};

use cepstra_features::cepstrum::Statistics;
use cepstra_features::{Features, Sample};
use cepstra_io::CmvnScope;

use super::extraction::Extraction;
use super::remarks::Remarks;
use super::runner::Runner;
use super::worker::Worker;
use crate::error::Result;
use crate::inputs::gather::Corpus;
use crate::inputs::utterance::{Utterance, any_packed};
use crate::progress::Pass;
use crate::resuming::ledger::name_of;
use crate::settings::{Pool, Settings};

/// Puts into `settings` the statistics that normalising `todo` needs. They come from the whole
/// corpus, so a shard gives the features of an unsharded run.
pub fn settle<T: Sample>(
    runner: &Runner,
    settings: &mut Settings,
    corpus: &Corpus,
    todo: &[&Utterance],
) -> Result<()> {
    let plain =
        Settings { config: settings.config.clone().before_normalisation(), ..settings.clone() };
    match settings.run.cmvn_scope {
        Some(CmvnScope::Speaker) => {
            settings.speakers = Some(by_speaker::<T>(runner, &plain, corpus, todo)?);
        }
        Some(CmvnScope::Corpus) => {
            let mut all = gather::<T>(runner, &plain, &corpus.shard(None), |_| "")?;
            if let Some(pool) = all.remove("").filter(|pool| pool.statistics.frame_count() > 0) {
                settings.config.normalise =
                    settings.config.normalise.clone().with_statistics(pool.statistics);
            }
        }
        _ => {}
    }
    Ok(())
}

/// For each speaker of `some`, over all that speaker's utterances in the corpus.
pub fn by_speaker<T: Sample>(
    runner: &Runner,
    settings: &Settings,
    corpus: &Corpus,
    some: &[&Utterance],
) -> Result<HashMap<String, Pool>> {
    fn speaker(utterance: &Utterance) -> &str {
        utterance.entry.speaker.as_deref().unwrap_or_default()
    }
    let needed: HashSet<&str> = some.iter().map(|utterance| speaker(utterance)).collect();
    // A tar file may hold any speaker.
    let needs_all = any_packed(some);
    let mut members = corpus.shard(None);
    members.retain(|own| needs_all || own.is_packed() || needed.contains(speaker(own)));
    gather::<T>(runner, settings, &members, speaker)
}

/// Failures are left to the pass that writes the features, which meets them too.
fn gather<T: Sample>(
    runner: &Runner,
    settings: &Settings,
    members: &[&Utterance],
    group: fn(&Utterance) -> &str,
) -> Result<HashMap<String, Pool>> {
    let mut pools: HashMap<String, Pool> = HashMap::new();
    let work = |worker: &mut Worker<T>, utterance: &Utterance| {
        let digest = worker.recipe(utterance).digest();
        Ok((worker.run(utterance, &mut Remarks::default(), measure)?, digest))
    };
    runner.run(Pass::Statistics, settings, members, work, |_, utterance, result| {
        let pool = pools.entry(group(utterance).to_owned()).or_default();
        let Ok((own, digest)) = result else {
            pool.failed.push(name_of(utterance));
            return Ok(());
        };
        pool.digest = pool.digest.wrapping_add(digest);
        Ok(pool.statistics.merge(&own).map_err(cepstra_io::Error::from)?)
    })?;
    pools.retain(|_, pool| pool.digest != 0);
    Ok(pools)
}

fn measure<T: Sample>(extraction: Extraction<T>) -> Result<Statistics> {
    const BATCH_VALUES: usize = 1 << 16;
    let (values_per_frame, mut statistics, mut batch) =
        (extraction.values_per_frame(), Statistics::default(), Vec::new());
    extraction.for_each_frame(|frame| {
        batch.extend_from_slice(frame);
        if batch.len() >= BATCH_VALUES {
            statistics.add(&Features::new(std::mem::take(&mut batch), values_per_frame)?)?;
        }
        Ok(())
    })?;
    statistics.add(&Features::new(batch, values_per_frame)?)?;
    Ok(statistics)
}
