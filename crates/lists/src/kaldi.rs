//! Kaldi's data files. Each line has a key and a value, and none is a comment.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use cepstra_files::{Error, Result, in_file, text};

use crate::entry::{Entry, Listing, Source};
use crate::locate::Locator;
use crate::options::ListOptions;
use crate::span::{Rounding, Span};
use crate::tables::number;

const SPACES: [char; 3] = [' ', '\t', '\u{a0}'];
const NO_COMMENTS: &str = "Kaldi's files have no comments";
const SCRIPT_FORM: &str = "`id path` (a list of bare paths goes in `Options::lists`)";
const SEGMENT_FORM: &str =
    "`id recording start end [channel]`, in numbers, with the start before the end";

/// Reads a `wav.scp`, and cuts its recordings by a `segments` file if one is given.
///
/// Relative paths start from the current folder, as in Kaldi, or else from the script's. A bad line
/// among good ones is an entry with a [`Source::Unusable`].
pub fn read_kaldi_script(
    script: impl AsRef<Path>,
    segments: Option<&Path>,
    options: &ListOptions,
) -> Result<Listing> {
    let script = script.as_ref();
    let recordings = recordings(script, options)?.unless_all_bad()?;
    let Some(segments) = segments else { return Ok(recordings) };
    cut(recordings, script, segments)?.unless_all_bad()
}

/// A file that gives each key a value, such as `utt2spk`. A bad line concerns its own key alone.
#[derive(Debug, Clone)]
pub struct KaldiTable<V> {
    path: PathBuf,
    values: HashMap<String, (usize, Result<V, String>)>,
}

impl KaldiTable<String> {
    /// Reads an `utt2spk`.
    pub fn of_speakers(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(path.as_ref(), "`id speaker`", |speaker| Some(speaker.to_owned()))
    }

    /// Reads a `text`.
    pub fn of_transcripts(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(path.as_ref(), "`id words`", |words| Some(words.to_owned()))
    }
}

impl KaldiTable<usize> {
    /// Reads a `spk2order`, which gives each speaker the order of an all-pole model.
    pub fn of_orders(path: impl AsRef<Path>) -> Result<Self> {
        let order = |text: &str| text.parse().ok().filter(|&order| order > 0);
        Self::read(path.as_ref(), "a key and a whole number above 0", order)
    }
}

impl KaldiTable<f64> {
    /// Reads a `spk2warp` or an `utt2warp`.
    pub fn of_warps(path: impl AsRef<Path>) -> Result<Self> {
        let warp =
            |text: &str| number::parse(text).filter(|&warp| warp > 0.0 && !text.contains(':'));
        Self::read(path.as_ref(), "a key and a warp factor above 0", warp)
    }
}

impl<V> KaldiTable<V> {
    fn read(path: &Path, form: &str, parse: impl Fn(&str) -> Option<V>) -> Result<Self> {
        let lines = keyed(path, form, parse)?.into_iter();
        let values = lines.map(|line| (line.key, (line.number, line.value))).collect();
        Ok(Self { path: path.to_owned(), values })
    }

    /// The file that was read.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The value of `key`, or else a [`Source::Unusable`] that tells why there is none.
    pub fn get(&self, key: &str) -> Result<&V, Source> {
        let reason = match self.values.get(key) {
            Some((_, Ok(value))) => return Ok(value),
            Some((number, Err(reason))) => format!("line {number}: {reason}"),
            None => format!("there is no line for `{key}`"),
        };
        Err(Source::Unusable { list: self.path.clone(), reason })
    }
}

fn recordings(script: &Path, options: &ListOptions) -> Result<Listing> {
    let locator = Locator::new(script, options).current_first();
    let lines = keyed(script, SCRIPT_FORM, |place| {
        Some(match place.strip_suffix('|') {
            Some(command) => Source::Command(command.trim().to_owned()),
            None => locator.source(text::unquote(place)),
        })
    })?;
    let entries =
        lines.into_iter().map(|line| line.into_entry(script, |source| Ok(Entry::new(source))));
    Ok(Listing { entries: entries.collect(), ..Listing::default() })
}

fn cut(recordings: Listing, script: &Path, segments: &Path) -> Result<Listing> {
    let by_id = |entry: Entry| Some((entry.id?, entry.source));
    let sources: HashMap<String, Source> =
        recordings.entries.into_iter().filter_map(by_id).collect();
    let entry = |line: Line<(String, Span)>| {
        let id = line.key.clone();
        line.into_entry(segments, |(recording, span)| match sources.get(&recording) {
            Some(source) => Ok(Entry { span: Some(span), ..Entry::new(source.clone()) }),
            None => Err(format!(
                "`{id}` is part of `{recording}`, which {} does not list",
                script.display()
            )),
        })
    };
    let entries = keyed(segments, SEGMENT_FORM, segment)?.into_iter().map(entry).collect();
    Ok(Listing { entries, ..Listing::default() })
}

fn segment(fields: &str) -> Option<(String, Span)> {
    let fields: Vec<&str> =
        fields.split([' ', '\t', ';']).filter(|field| !field.is_empty()).collect();
    let (&[recording, start, end], channel) = fields.split_first_chunk()?;
    // Kaldi writes −1 for the end of the recording.
    let end = Some(end.parse().ok()?).filter(|&end| end != -1.0);
    let mut span = Span::between(start.parse().ok()?, end, Rounding::Nearest).ok()?;
    span.channel = match channel {
        [] => None,
        [channel] => Some(channel.parse().ok()?),
        _ => return None,
    };
    Some((recording.to_owned(), span))
}

struct Line<V> {
    number: usize,
    /// Empty if the line has none that can be used.
    key: String,
    value: Result<V, String>,
}

impl<V> Line<V> {
    fn into_entry(self, list: &Path, make: impl FnOnce(V) -> Result<Entry, String>) -> Entry {
        let entry = self.value.and_then(make).unwrap_or_else(|reason| {
            Entry::unusable(list, format!("line {}: {reason}", self.number))
        });
        Entry { id: Some(self.key).filter(|key| !key.is_empty()), ..entry }
    }
}

/// Lines of a unique key and a value, which `parse` reads. `form` is for the error.
fn keyed<V>(path: &Path, form: &str, parse: impl Fn(&str) -> Option<V>) -> Result<Vec<Line<V>>> {
    in_file(path, || {
        let text = text::read(path)?;
        let mut seen = HashMap::new();
        let mut lines = Vec::new();
        // A key may have a semicolon in it. One separates only where a line has nothing else to.
        let needs_semicolon = |(_, line): (_, &str)| match line.split_once(SPACES) {
            Some((key, _)) => key.ends_with(';'),
            None => line.contains(';'),
        };
        let has_semicolons = text::all_lines(&text).any(needs_semicolon);
        let is_separator = |c| SPACES.contains(&c) || has_semicolons && c == ';';
        for (number, line) in text::all_lines(&text) {
            let (key, value) = line.split_once(is_separator).unwrap_or((line, ""));
            let parsed = || Some(value.trim()).filter(|value| !value.is_empty()).and_then(&parse);
            let (key, value) = match text::check_name(line) {
                Err(reason) => (text::check_name(key).unwrap_or_default(), Err(reason)),
                Ok(_) if key == "#" => ("", Err(NO_COMMENTS.to_owned())),
                Ok(_) => (
                    key,
                    parsed().ok_or_else(|| format!("expected {form}, but found `{line:.200}`")),
                ),
            };
            if let Some(first) = seen.insert(key, number).filter(|_| !key.is_empty()) {
                return Err(Error::at_line(
                    number,
                    format_args!("`{key}` is also on line {first}"),
                ));
            }
            lines.push(Line { number, key: key.to_owned(), value });
        }
        Ok(lines)
    })
}
