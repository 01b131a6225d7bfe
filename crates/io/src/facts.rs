//! What an audio or feature file holds.

use std::io;
use std::path::Path;

use cepstra_audio::{AudioReader, Channel, ReadOptions, is_audio};
use cepstra_files::{Error, Result, in_file};
use serde_json::Value;

use crate::features::FeatureReader;

/// Names and values, in the order in which to show them.
pub type Facts = Vec<(&'static str, Value)>;

/// What a file of audio or features holds. It reads the whole file, or audio on standard input for `-`.
pub fn describe(path: &Path, options: &ReadOptions) -> Result<Facts> {
    if path == "-" {
        return audio(AudioReader::from_pipe(io::stdin(), options)?);
    }
    if is_audio(path) {
        let reader = AudioReader::open(path, options)?;
        return in_file(path, || audio(reader));
    }
    let reader = match FeatureReader::open(path) {
        Err(error) if error.io_kind().is_none() => {
            return Err(Error::content(format_args!("neither audio nor features: {error}")));
        }
        opened => opened?,
    };
    let htk = reader.htk();
    let mut facts = features(reader)?;
    if let Some(header) = htk {
        facts.extend([
            ("htk_kind", header.kind_name().into()),
            ("period_ms", (f64::from(header.period) / 1e4).into()),
        ]);
    }
    Ok(facts)
}

fn audio(mut reader: AudioReader) -> Result<Facts> {
    let (mut samples, mut peak, mut piece) = (0, 0.0_f32, Vec::<f32>::new());
    reader.set_channel(Channel::Mean)?;
    while reader.read(&mut piece)? {
        samples += piece.len();
        peak = piece.iter().fold(peak, |peak, sample| peak.max(sample.abs()));
    }
    let warnings = reader.take_warnings();
    let notes = reader.take_notes();
    let info = reader.info();
    Ok(vec![
        ("kind", "audio".into()),
        ("format", info.format.into()),
        ("encoding", info.encoding.clone().into()),
        ("sample_rate", info.sample_rate.into()),
        ("channels", info.channels.into()),
        ("samples", samples.into()),
        ("seconds", rounded(samples as f64 / f64::from(info.sample_rate))),
        ("peak", rounded(peak.into())),
        ("warnings", warnings.into()),
        ("notes", notes.into()),
    ])
}

fn features(reader: FeatureReader) -> Result<Facts> {
    let format = reader.format().name();
    let (mut count, mut frames, mut not_finite) = (0, 0, 0);
    let (mut widths, mut least, mut most) = (Vec::new(), f64::INFINITY, f64::NEG_INFINITY);
    for utterance in reader {
        let features = utterance?.features;
        count += 1;
        frames += features.frame_count();
        if features.frame_count() > 0 && !widths.contains(&features.values_per_frame()) {
            widths.push(features.values_per_frame());
        }
        for &value in features.as_slice() {
            not_finite += usize::from(!value.is_finite());
            (least, most) = (least.min(value), most.max(value));
        }
    }
    let mixed = (widths.len() > 1)
        .then(|| format!("the utterances differ in their values per frame: {widths:?}"));
    Ok(vec![
        ("kind", "features".into()),
        ("format", format.into()),
        ("utterances", count.into()),
        ("frames", frames.into()),
        ("values_per_frame", widths.first().copied().into()),
        ("min", rounded(least)),
        ("max", rounded(most)),
        ("not_finite", not_finite.into()),
        ("warnings", Vec::from_iter(mixed).into()),
    ])
}

/// To seven significant digits; null if not finite.
fn rounded(value: f64) -> Value {
    format!("{value:.6e}").parse::<f64>().ok().into()
}
