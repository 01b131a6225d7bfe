//! What each toolkit reads of a table, as its own source has it.

use super::{Table, cell, headings, number};
use crate::list::List;
use crate::options::{ListOptions, TimeUnit};
use crate::span::Rounding;

#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// The headings of the audio that come before the usual ones, with no doubt.
    pub paths: &'static [&'static str],
    /// The headings of the start, the end and the duration, in place of the usual ones.
    pub times: Option<[&'static str; 3]>,
    pub unit: Option<TimeUnit>,
    pub rounding: Rounding,
    /// Whether a segment of no length stands for the rest of the recording.
    pub reads_on: bool,
    /// The toolkit, if its manifests often keep times and channels that select nothing.
    pub sole_reader: Option<&'static str>,
}

pub(crate) const GENERAL: Layout = Layout {
    paths: &[],
    times: None,
    unit: None,
    rounding: Rounding::Nearest,
    reads_on: false,
    sole_reader: None,
};

/// `ASRAudioText` and `AudioSegment.from_file`. The duration cuts even without an offset.
const NEMO: Layout = Layout {
    paths: &["audio_filename", "audio_filepath"],
    times: Some(["offset", "", "duration"]),
    unit: Some(TimeUnit::Seconds),
    rounding: Rounding::Down,
    reads_on: true,
    sole_reader: Some("NeMo"),
};

/// `decode_wav`.
const WENET: Layout = Layout {
    paths: &["wav"],
    times: Some(["start", "end", ""]),
    unit: Some(TimeUnit::Seconds),
    rounding: Rounding::Down,
    ..GENERAL
};

/// `read_audio`.
const SPEECHBRAIN: Layout = Layout {
    paths: &["wav"],
    times: Some(["start", "stop", ""]),
    unit: Some(TimeUnit::Samples),
    reads_on: true,
    ..GENERAL
};

/// The `Audio` feature of `datasets`, whose clips are cut already.
#[cfg(feature = "parquet")]
pub(crate) const HUGGING_FACE: Layout =
    Layout { times: Some([""; 3]), sole_reader: Some("Hugging Face"), ..GENERAL };

/// Whether one of these headings is that of the audio.
pub(crate) fn names_paths(all: &[String], options: &ListOptions) -> bool {
    let has = |name: &str| headings::position(all, name).is_some();
    options.path_column.as_deref().map_or_else(|| headings::PATHS.iter().any(|own| has(own)), has)
}

/// The layout of a table with a header, which may be SpeechBrain's or Hugging Face's.
pub(crate) fn of_table(table: &Table, list: &List) -> Layout {
    let has = |heading| table.usual(&[heading]).is_some();
    let is_speechbrain = ["id", "duration", "start", "stop"].into_iter().all(has);
    if is_speechbrain { speechbrain(table) } else { general(list) }
}

/// The layout of JSON with these keys. SpeechBrain's objects stand under their ids.
pub(crate) fn of_json(table: &Table, is_keyed: bool, list: &List) -> Layout {
    let has = |key: &str| table.headings.iter().any(|own| own == key);
    if is_keyed && (has("stop") || has("start") && !has("end")) {
        speechbrain(table)
    } else if has("audio_filepath") && (has("duration") || has("offset") && !has("end")) {
        NEMO
    } else if has("audio_filepath") {
        Layout { paths: NEMO.paths, ..GENERAL }
    } else if ["key", "wav", "start", "end"].into_iter().all(has) {
        WENET
    } else {
        general(list)
    }
}

/// Hugging Face's `AudioFolder` reads `file_name` from a file named `metadata`.
fn general(list: &List) -> Layout {
    let is_metadata = list.path.file_prefix().is_some_and(|name| name == "metadata");
    Layout { paths: if is_metadata { &["file_name"] } else { &[] }, ..GENERAL }
}

/// Some recipes write seconds under the same headings. Their durations show it, and the unit must
/// then be stated.
fn speechbrain(table: &Table) -> Layout {
    const LOWEST_RATE: f64 = 4000.0;
    let [start, stop, duration] =
        [&["start"][..], &["stop"], &["duration", "length"]].map(|names| table.usual(names));
    let mut verdicts = table.rows().filter_map(|row| {
        let value = |column| number::parse(cell(row, column)?);
        let samples = value(stop)? - value(start).unwrap_or(0.0);
        (samples > 0.0).then_some(samples >= LOWEST_RATE * value(duration)?)
    });
    let counts_samples = verdicts.next().is_none_or(|fits| fits || verdicts.any(|fits| fits));
    Layout { unit: SPEECHBRAIN.unit.filter(|_| counts_samples), ..SPEECHBRAIN }
}
