//! What to tell someone whose key or value was refused.

use std::collections::BinaryHeap;

use cepstra_core::Error;
use toml::{Table, Value};

use super::Config;
use super::tables::{as_table, leaves};
use crate::Preset;

/// Our keys, and what Kaldi, librosa, torchaudio, Praat and our command call them.
const OTHER_NAMES: &[(&str, &[&str])] = &[
    ("bank.count", &["n_mels", "num_mel_bins", "nfilt"]),
    ("bank.low_hz", &["fmin", "f_min", "low_freq"]),
    ("bank.high_hz", &["fmax", "f_max", "high_freq"]),
    ("cepstra.count", &["n_mfcc", "num_ceps", "numcep"]),
    ("frame.hop", &["hop_length", "frame_shift"]),
    ("frame.length", &["win_length", "frame_length"]),
    ("pitch.low_hz", &["pitch.floor", "pitch_floor"]),
    ("pitch.high_hz", &["pitch.ceiling", "pitch_ceiling"]),
    ("signal.overflow", &["windows"]),
    ("signal.sample_rate", &["sr", "sample_frequency"]),
    ("spectrum.fft_size", &["n_fft", "nfft"]),
];

/// Why `config` cannot take `value` at `path`. `message` is the deserialiser's own.
pub(super) fn explain(config: &Config, path: &str, value: &Value, message: &str) -> Error {
    let table = as_table(config);
    let known: Vec<String> = leaves(table.clone()).into_iter().map(|(path, _)| path).collect();
    if known.iter().any(|key| key == path) {
        let plain = message
            .trim()
            .replace("expected usize", "expected a whole number")
            .replace("expected u32", "expected a whole number")
            .replace("expected f64", "expected a number");
        return Error::parameter(path, value, plain);
    }
    if table.get(path).is_some_and(Value::is_table) {
        let prefix = format!("{path}.");
        let keys: Vec<_> = known.into_iter().filter(|key| key.starts_with(&prefix)).collect();
        return Error::config(format!("`{path}` is a section; its keys are {}", keys.join(", ")));
    }
    let kind = kind_at(&table, path).map(|kind| format!(" for kind {kind}")).unwrap_or_default();
    let advice = elsewhere(path)
        .or_else(|| nearest(&known, path).map(|key| format!("the nearest known key is `{key}`")))
        .unwrap_or_else(|| {
            let sections = table.iter().filter(|(_, keys)| keys.is_table());
            let names: Vec<_> = sections.map(|(name, _)| name.as_str()).collect();
            format!("the sections are {}", names.join(", "))
        });
    Error::config(format!("unknown key `{path}`{kind}; {advice}"))
}

fn kind_at<'a>(table: &'a Table, path: &str) -> Option<&'a Value> {
    table.get(path.split_once('.')?.0)?.get("kind")
}

/// Where a key that is no misspelling belongs.
fn elsewhere(path: &str) -> Option<String> {
    if path == "preset" {
        return Some("a preset is chosen first, and then changed".into());
    }
    if path.starts_with("extract.") {
        return Some(
            "[extract] holds flags of the command, and only cepstra_io::read_config reads it"
                .into(),
        );
    }
    if let Some((ours, _)) = OTHER_NAMES.iter().find(|(_, theirs)| theirs.contains(&path)) {
        return Some(format!("here it is called `{ours}`"));
    }
    let (section, key) = path.split_once('.')?;
    let kinds: BinaryHeap<String> = Preset::ALL
        .iter()
        .map(|preset| as_table(&preset.config()))
        .filter(|table| table.get(section).is_some_and(|keys| keys.get(key).is_some()))
        .filter_map(|table| kind_at(&table, path).map(Value::to_string))
        .collect();
    // A heap is less WebAssembly than `sort`.
    let mut kinds = kinds.into_sorted_vec();
    kinds.dedup();
    (!kinds.is_empty()).then(|| format!("it needs {section}.kind = {}", kinds.join(" or ")))
}

/// None if no key is alike.
fn nearest<'a>(known: &'a [String], path: &str) -> Option<&'a String> {
    let last = |path: &str| path.rsplit('.').next().map(str::to_owned);
    let distances = |key: &String| {
        let spelling = strsim::damerau_levenshtein(key, path);
        // The same key in another section is as likely a slip as a misspelling.
        (if last(key) == last(path) { spelling.min(3) } else { spelling }, spelling)
    };
    known
        .iter()
        .min_by_key(|key| distances(key))
        .filter(|key| last(key) == last(path) || 2 * distances(key).1 <= path.len())
}
