//! Kaldi's `cmvn.ark`: each speaker's statistics of the features as they were written.

use std::collections::HashSet;
use std::io::Seek;
use std::path::Path;

use cepstra_features::cepstrum::Statistics;
use cepstra_io::{AtomicFile, FeatureWriter, Format, ScriptWriter, WriteOptions, naming};

use crate::error::{During, Result, require};

/// Writes the archive and its script, in the order of the speakers' names, as Kaldi sorts them.
pub fn write<'a>(
    path: &Path,
    speakers: impl Iterator<Item = (&'a String, &'a Statistics)>,
) -> Result<()> {
    let keyed = |(speaker, statistics): (&String, _)| (naming::key(speaker.as_ref()), statistics);
    let mut speakers: Vec<(String, &Statistics)> =
        speakers.filter(|own| own.1.frame_count() > 0).map(keyed).collect();
    speakers.sort_by(|a, b| a.0.cmp(&b.0));
    let mut script = ScriptWriter::overwrite(path)?;
    let mut file = AtomicFile::create(path)?;
    let mut options = WriteOptions::new(Format::Ark);
    let mut keys = HashSet::new();
    for (key, statistics) in speakers {
        require!(
            keys.insert(key.clone()),
            "two speakers would share the key `{key}` in {}",
            path.display()
        );
        script.add(&key, file.stream_position()?)?;
        options.key = key;
        let sums = sums(statistics);
        let mut writer = FeatureWriter::new(&mut file, sums.len() / 2, &options)?;
        writer.write(&sums).and_then(|()| writer.finish()).during(path.display())?;
    }
    Ok(script.commit(|| file.commit())?)
}

/// Two rows: Σx and then the count n, and Σx² and then 0.
fn sums(statistics: &Statistics) -> Vec<f64> {
    let count = statistics.frame_count() as f64;
    let means = statistics.mean().iter();
    let squares = means
        .clone()
        .zip(statistics.variance())
        .map(|(mean, variance)| count * (variance + mean * mean));
    means.map(|mean| count * mean).chain([count]).chain(squares).chain([0.0]).collect()
}
