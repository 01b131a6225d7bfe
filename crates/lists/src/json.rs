//! Manifests in JSON: an object on each line, as NeMo's, WeNet's and Lhotse's, or all in one array,
//! or in one object by their ids, as SpeechBrain's.

use std::collections::HashMap;
use std::fmt;

use cepstra_files::{Error, Result, text};
use serde::Deserializer as _;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;
use serde_json::{Deserializer, Map, Value};

use crate::lhotse;
use crate::tables::columns::{Columns, List, path_column};
use crate::tables::times::{self, Dialect, Preview};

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
    let mut reader = Reader { list, known: HashMap::new() };
    let mut line = 1;
    let mut counted = 0;
    for (id, item) in items(text)? {
        let start = item.as_ptr() as usize - text.as_ptr() as usize;
        line += text[counted..start].matches('\n').count();
        counted = start;
        match serde_json::from_str(item) {
            Ok(object) => {
                reader.add(line, id, object).map_err(|error| Error::at_line(line, error))?
            }
            Err(error) => {
                let reason = error.to_string();
                let reason = reason.split(" at line ").next().unwrap_or_default();
                reader.list.add(line, Err(format!("this is no JSON object: {reason}")));
            }
        }
    }
    Ok(())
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

/// An object's keys, and which of its values could be times.
type Shape = (Vec<String>, Vec<Option<bool>>);

struct Reader<'a, 'b> {
    list: &'a mut List<'b>,
    /// None where no key names the audio.
    known: HashMap<Shape, Option<Columns>>,
}

impl Reader<'_, '_> {
    fn add(&mut self, line: usize, id: Option<String>, object: Map<String, Value>) -> Result<()> {
        let options = self.list.options;
        if options.path_column.is_none() && lhotse::is_lhotse(&object) {
            lhotse::add(line, &object, self.list);
            return Ok(());
        }
        let dialect = match id {
            Some(_) => Dialect::SpeechBrain,
            None if object.contains_key("audio_filepath") => Dialect::Nemo,
            None if object.contains_key("key") && object.contains_key("wav") => Dialect::Wenet,
            None => Dialect::Unknown,
        };
        let chosen = [
            &options.id_column,
            &options.speaker_column,
            &options.label_column,
            &options.start_column,
            &options.end_column,
            &options.duration_column,
        ];
        let (mut keys, mut row) = flattened(id, object, self.list);
        // After the first object, one that lacks a chosen key has an empty cell there.
        for key in chosen.into_iter().flatten().filter(|_| self.known.values().any(Option::is_some))
        {
            if (Preview { headings: &keys, rows: &[] }).position(key).is_none() {
                keys.push(key.clone());
                row.push(String::new());
            }
        }
        let kind = |cell: &String| (!cell.is_empty()).then(|| times::parse(cell).is_some());
        let shape = (keys, row.iter().map(kind).collect());
        if !self.known.contains_key(&shape) {
            let table = Preview { headings: &shape.0, rows: std::slice::from_ref(&row) };
            let columns =
                path_column(&shape.0, options).map(|path| self.list.columns(&table, path, dialect));
            self.known.insert(shape.clone(), columns.transpose()?);
        }
        match &self.known[&shape] {
            Some(columns) => self.list.add_row(line, columns, &row),
            None => {
                let keys = shape.0.join(", ");
                self.list.add(
                    line,
                    Err(format!(
                        "no key among {keys:.200} names the audio; `Options::path_column` \
                         chooses one"
                    )),
                );
            }
        }
        Ok(())
    }
}

/// An object's keys and values as text. The audio may be an object with a file and times of its own.
fn flattened(
    id: Option<String>,
    mut object: Map<String, Value>,
    list: &List,
) -> (Vec<String>, Vec<String>) {
    let nested = object.iter().filter(|(_, value)| value.is_object()).map(|(key, _)| key.clone());
    let nested: Vec<String> = nested.collect();
    if let Some(key) = path_column(&nested, list.options).map(|index| &nested[index])
        && let Value::Object(mut audio) = object[key].take()
    {
        object[key] = audio.remove("file").or_else(|| audio.remove("path")).unwrap_or_default();
        object.extend(audio);
    }
    let as_text = |value| match value {
        Value::String(text) => text,
        Value::Number(number) => number.to_string(),
        _ => String::new(),
    };
    let is_plain = |(_, value): &(String, Value)| {
        !value.is_object() && !value.is_array() && !value.is_boolean()
    };
    let members = object.into_iter().filter(is_plain).map(|(key, value)| (key, as_text(value)));
    id.map(|id| ("id".to_owned(), id)).into_iter().chain(members).unzip()
}
