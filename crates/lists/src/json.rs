//! Manifests in JSON: an object on each line, as NeMo's, WeNet's and Lhotse's, or all in one array,
//! or in one object by their ids, as SpeechBrain's.

use std::collections::HashMap;
use std::fmt;

use cepstra_files::{Error, Result, require, text};
use serde::Deserializer as _;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;
use serde_json::{Deserializer, Map, Value};

use crate::lhotse;
use crate::list::List;
use crate::options::ListOptions;
use crate::tables::{Line, Row, Table, entries, layout};

/// Each row has a cell for every key.
const MOST_KEYS: usize = 1000;

/// A plain list may start with `{root}/a.wav` or `[1990] a.wav`.
pub(crate) fn is_json(text: &str) -> bool {
    let starts_so = |line: &str| {
        let mut marks = line.chars().filter(|letter| !letter.is_whitespace());
        matches!(
            (marks.next(), marks.next()),
            (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | ']'))
        )
    };
    // The first line may be a bad one.
    starts_so(text)
        || text::all_lines(text)
            .take(10)
            .any(|(_, line)| line.starts_with("{\"") || matches!(line, "{" | "["))
}

pub(crate) fn read(text: &str, list: &mut List) -> Result<()> {
    // Python writes this for a missing number, though JSON has no such word.
    let mended = text.contains(": NaN").then(|| text.replace(": NaN", ": null"));
    let text = mended.as_deref().unwrap_or(text);
    let items = items(text)?;
    let is_keyed = items.iter().any(|(id, _)| id.is_some());
    let (mut table, mut columns) = (Table::default(), HashMap::new());
    let (mut number, mut counted) = (1, 0);
    for (id, item) in items {
        let start = item.as_ptr() as usize - text.as_ptr() as usize;
        number += text[counted..start].matches('\n').count();
        counted = start;
        let line = match serde_json::from_str(item) {
            Ok(object) if list.options.path_column.is_none() && lhotse::is_lhotse(&object) => {
                Line::Read(lhotse::entry(number, &object, list).into())
            }
            Ok(object) => {
                let members = flattened(id, object, list.options);
                Line::Cells(row(members, &mut table.headings, &mut columns)?)
            }
            Err(error) => {
                let reason = error.to_string();
                let reason = reason.split(" at line ").next().unwrap_or_default();
                Line::Bad(format!("this is no JSON object: {reason}"))
            }
        };
        table.lines.push((number, line));
    }
    // An object that lacks a key has an empty cell there.
    for (_, line) in &mut table.lines {
        if let Line::Cells(row) = line {
            (row.len()..table.headings.len()).for_each(|_| row.push_field(""));
        }
    }
    let layout = layout::of_json(&table, is_keyed, list);
    entries::read(table, layout, list)
}

/// The text of each utterance, with its id if that stands outside it.
fn items(text: &str) -> Result<Vec<(Option<String>, &str)>> {
    fn unnamed(values: Vec<&RawValue>) -> Vec<(Option<String>, &str)> {
        values.into_iter().map(|value| (None, value.get())).collect()
    }
    let values: Result<Vec<&RawValue>, _> = Deserializer::from_str(text).into_iter().collect();
    let lines = text::all_lines(text).map(|(_, line)| line);
    let is_object = |line: &str| serde_json::from_str::<Map<_, _>>(line).is_ok();
    let values = match values {
        Ok(values) => values,
        Err(_) if lines.clone().take(10).any(is_object) && !text.trim_start().starts_with('[') => {
            return Ok(lines.map(|line| (None, line)).collect());
        }
        Err(error) => return Err(Error::content(format_args!("this is not valid JSON: {error}"))),
    };
    let [only] = values[..] else { return Ok(unnamed(values)) };
    if let Ok(array) = serde_json::from_str(only.get()) {
        return Ok(unnamed(array));
    }
    let members = Deserializer::from_str(only.get()).deserialize_map(Members).unwrap_or_default();
    let objects = members.iter().filter(|(_, value)| value.get().starts_with('{')).count();
    let is_one_utterance = 2 * objects <= members.len()
        || members.iter().any(|(key, _)| key == "audio" || key == "wav");
    if is_one_utterance {
        return Ok(unnamed(values));
    }
    Ok(members.into_iter().map(|(id, value)| (Some(id), value.get())).collect())
}

/// An object's members. A map would silently drop one of two that share an id.
struct Members;

impl<'a> Visitor<'a> for Members {
    type Value = Vec<(String, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

/// The cells under `headings`, which grow by any new key. `columns` has the place of each.
fn row(
    members: Vec<(String, String)>,
    headings: &mut Vec<String>,
    columns: &mut HashMap<String, usize>,
) -> Result<Row> {
    let mut cells = vec![String::new(); headings.len()];
    for (key, text) in members {
        match columns.get(&key) {
            Some(&column) => cells[column] = text,
            None => {
                require!(headings.len() < MOST_KEYS, "a manifest may have {MOST_KEYS} keys");
                columns.insert(key.clone(), headings.len());
                headings.push(key);
                cells.push(text);
            }
        }
    }
    Ok(cells.into())
}

/// An object's keys and values as text. The audio may be an object with a file and times of its own,
/// and an option may name a key in any other object, as `segment.start`.
fn flattened(
    id: Option<String>,
    object: Map<String, Value>,
    options: &ListOptions,
) -> Vec<(String, String)> {
    let as_text = |value| match value {
        Value::String(text) => text,
        Value::Null => String::new(),
        other => other.to_string(),
    };
    let mut members = Vec::with_capacity(object.len() + 1);
    let mut of_audio = Vec::new();
    for (key, value) in object {
        let is_named =
            || options.columns().any(|name| name.split_once('.').is_some_and(|own| own.0 == key));
        match value {
            Value::Object(inner) if is_named() => members.extend(
                inner.into_iter().map(|(name, value)| (format!("{key}.{name}"), as_text(value))),
            ),
            Value::Object(mut audio)
                if layout::names_paths(std::slice::from_ref(&key), options) =>
            {
                let file = audio.remove("file").or_else(|| audio.remove("path"));
                members.push((key, as_text(file.unwrap_or_default())));
                // `datasets` writes the samples too, and `bytes` or `array` are of no use as text.
                let is_plain = |(key, _): &(String, Value)| key != "bytes" && key != "array";
                of_audio.extend(
                    audio.into_iter().filter(is_plain).map(|(key, value)| (key, as_text(value))),
                );
            }
            value => members.push((key, as_text(value))),
        }
    }
    // Of two with one key, the later counts.
    members.extend(of_audio.into_iter().chain(id.map(|id| ("id".to_owned(), id))));
    members
}
