//! `cepstra info`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use cepstra_io::{AudioReader, FeatureReader, ReadOptions, StoredFeatures};
use serde_json::Value;

use crate::say::say;
use crate::{Stop, decoding};

#[derive(clap::Args)]
pub struct Args {
    /// Audio or feature files; `-` is audio on standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print one JSON object for each file
    #[arg(long)]
    json: bool,
    /// Print each utterance's key and number of frames, as in Kaldi's utt2num_frames
    #[arg(long, conflicts_with = "json")]
    frames: bool,
    #[command(flatten)]
    decoding: decoding::Args,
}

type Facts = Vec<(&'static str, Value)>;

pub fn run(args: &Args) -> Result<(), Stop> {
    let mut output = io::stdout().lock();
    if args.frames {
        for path in &args.files {
            for utterance in FeatureReader::open(path)? {
                let StoredFeatures { key, features, .. } = utterance?;
                let key = if key.is_empty() { path.display().to_string() } else { key };
                writeln!(output, "{key} {}", features.frame_count())?;
            }
        }
        return Ok(());
    }
    let mut result = Ok(());
    for (i, path) in args.files.iter().enumerate() {
        let facts = match describe(path, &args.decoding.options()) {
            Ok(facts) => [vec![("file", path.to_string_lossy().into())], facts].concat(),
            Err(error) => {
                say!("error: {error:#}");
                result = Err(Stop::InputsFailed);
                continue;
            }
        };
        if args.json {
            writeln!(output, "{}", Value::from_iter(facts))?;
            continue;
        }
        write!(output, "{}", if i > 0 { "\n" } else { "" })?;
        for (name, value) in
            facts.iter().filter(|(_, value)| value.as_array().is_none_or(|items| !items.is_empty()))
        {
            writeln!(output, "{:<18}{}", format!("{}:", name.replace('_', " ")), plain(value))?;
        }
    }
    result
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join("; "),
        other => other.to_string(),
    }
}

fn describe(path: &Path, options: &ReadOptions) -> Result<Facts> {
    let name = || path.display().to_string();
    if path == "-" {
        return audio(AudioReader::from_pipe(io::stdin(), options)?);
    }
    if cepstra_io::is_audio(path) {
        return audio(AudioReader::open(path, options)?).with_context(name);
    }
    let reader = match FeatureReader::open(path) {
        Err(error) if error.io_kind().is_none() => {
            return Err(error).context("neither audio nor features");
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
