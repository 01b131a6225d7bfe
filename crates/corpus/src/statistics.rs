//! The first pass of normalisation by speaker or over the corpus.

use std::collections::{HashMap, HashSet};

use cepstra_features::cepstrum::Statistics;
use cepstra_features::{Features, Sample};

use crate::error::Result;
use crate::inputs::Corpus;
use crate::options::CmvnScope;
use crate::progress::Pass;
use crate::runner::Runner;
use crate::utterance::Utterance;
use crate::worker::Extraction;

/// Puts into the runner's settings the statistics that `todo` needs. They come from the whole
/// corpus, so a shard gives the features of an unsharded run.
pub fn gather<T: Sample>(runner: &mut Runner, corpus: &Corpus, todo: &[&Utterance]) -> Result<()> {
    let by_speaker = match runner.settings.scope {
        Some(CmvnScope::Speaker) => true,
        Some(CmvnScope::Corpus) => false,
        _ => return Ok(()),
    };
    let group = |utterance: &Utterance| {
        utterance.entry.speaker.clone().filter(|_| by_speaker).unwrap_or_default()
    };
    let needed: HashSet<String> = todo.iter().map(|utterance| group(utterance)).collect();
    let members: Vec<&Utterance> = corpus
        .utterances
        .iter()
        .filter(|utterance| !by_speaker || needed.contains(&group(utterance)))
        .collect();

    let mut settings = runner.settings.clone();
    settings.config = settings.config.before_normalisation();
    let first_pass = runner.silent(settings, Pass::Statistics);
    let mut groups: HashMap<String, Statistics> = HashMap::new();
    first_pass.run(
        &members,
        |_, extraction| measure::<T>(extraction),
        |utterance, own| {
            Ok(groups
                .entry(group(utterance))
                .or_default()
                .merge(&own)
                .map_err(cepstra_io::Error::from)?)
        },
    )?;
    groups.retain(|_, statistics| statistics.frame_count() > 0);

    let settings = &mut runner.settings;
    if by_speaker {
        settings.speakers = Some(groups);
    } else if let Some(statistics) = groups.remove("") {
        settings.config.normalise = settings.config.normalise.clone().with_statistics(statistics);
    }
    Ok(())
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
