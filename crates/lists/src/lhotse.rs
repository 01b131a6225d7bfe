//! Lhotse's recordings and mono cuts.

use cepstra_files::text;
use serde_json::{Map, Value};

use crate::entry::{Entry, Source};
use crate::list::List;
use crate::span::{Rounding, Span};
use crate::tables::columns;

type Object = Map<String, Value>;

pub(crate) fn is_lhotse(object: &Object) -> bool {
    let has = |key| object.contains_key(key);
    has("id")
        && (has("sources") && has("sampling_rate")
            || field(object, "type").as_str().is_some_and(|kind| kind.ends_with("Cut"))
            || has("recording_id") && has("start") && has("channel"))
}

pub(crate) fn entry(line: usize, object: &Object, list: &List) -> Entry {
    let id = field(object, "id").as_str().map(str::to_owned);
    Entry { id, ..try_entry(object, list).unwrap_or_else(|reason| list.bad(line, reason)) }
}

fn try_entry(object: &Object, list: &List) -> Result<Entry, String> {
    text::check_name(field(object, "id").as_str().ok_or("the id is not text")?)?;
    match field(object, "type").as_str() {
        Some("MonoCut" | "Cut") => cut(object, list),
        Some(kind) => Err(format!("this is a {kind}, and only mono cuts and recordings are read")),
        None if object.contains_key("sources") => match sources(object)? {
            [only] => whole(object, only, list),
            _ => Err("the recording is in several files; list a mono cut for each channel".into()),
        },
        None => {
            Err("this is a supervision, which names no audio; give the cuts or the recordings"
                .into())
        }
    }
}

fn cut(cut: &Object, list: &List) -> Result<Entry, String> {
    let recording = field(cut, "recording").as_object().ok_or("the cut has no recording")?;
    let number = |key| field(cut, key).as_f64().ok_or_else(|| format!("`{key}` is not a number"));
    let mut span = Span::lasting(number("start")?, number("duration")?, Rounding::Nearest)?;
    let channel = field(cut, "channel");
    let (holder, position) = sources(recording)?
        .iter()
        .find_map(|source| {
            Some((source, items(&source["channels"]).iter().position(|own| own == channel)?))
        })
        .ok_or_else(|| format!("the recording has no channel {channel}"))?;
    span.channel = Some(position);

    let options = list.options;
    Ok(Entry {
        span: Some(span),
        speaker: annotation(cut, "speaker"),
        label: annotation(cut, options.label_column.as_deref().unwrap_or("label")),
        cells: options.other_columns.iter().map(|key| annotation(cut, key)).collect(),
        ..whole(recording, holder, list)?
    })
}

/// The cut's custom field of this name, or what all its supervisions that have one agree on.
fn annotation(cut: &Object, key: &str) -> Option<String> {
    let of_supervision = |own: &Value| as_text(&own[key]).or(as_text(&own["custom"][key]));
    let mut values = items(field(cut, "supervisions")).iter().filter_map(of_supervision);
    let agreed = values.next().filter(|first| values.all(|other| other == *first));
    agreed.or(as_text(&field(cut, "custom")[key]))
}

/// Refuses a recording that Lhotse would change as it loads it, other than by resampling once.
fn sources(recording: &Object) -> Result<&[Value], String> {
    for (index, transform) in items(field(recording, "transforms")).iter().enumerate() {
        // Resampling down and up again narrows the band.
        if transform["name"] != "Resample" || index > 0 {
            return Err(format!(
                "the recording has the transform {}, which only Lhotse applies",
                transform["name"]
            ));
        }
    }
    Ok(items(field(recording, "sources")))
}

/// Lhotse gives a recording at its `sampling_rate`, whatever that of the file.
fn whole(recording: &Object, holder: &Value, list: &List) -> Result<Entry, String> {
    let rate = as_text(field(recording, "sampling_rate"));
    let sample_rate = rate.as_deref().map(columns::sample_rate).transpose()?;
    Ok(Entry { sample_rate, ..Entry::new(source(holder, list)?) })
}

fn source(source: &Value, list: &List) -> Result<Source, String> {
    let place = || text::check_name(source["source"].as_str().ok_or("the source is not text")?);
    match source["type"].as_str() {
        Some("file") => Ok(list.locator.source(place()?)),
        Some("command") => Ok(Source::Command(place()?.to_owned())),
        _ => Err(format!(
            "the source is of type {}, and only files and commands are read",
            source["type"]
        )),
    }
}

fn as_text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

fn field<'a>(object: &'a Object, key: &str) -> &'a Value {
    object.get(key).unwrap_or(&Value::Null)
}

fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}
