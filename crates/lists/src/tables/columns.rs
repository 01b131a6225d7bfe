//! From a row of text to an entry.

use std::path::Path;

use cepstra_files::{Error, Result, text};

use crate::entry::{Entry, Listing};
use crate::locate::Locator;
use crate::options::ListOptions;
use crate::tables::headings;
use crate::tables::times::{Dialect, Preview, Times};

/// A list that is being read.
pub(crate) struct List<'a> {
    pub path: &'a Path,
    pub options: &'a ListOptions,
    pub locator: Locator,
    pub listing: Listing,
}

impl List<'_> {
    pub fn add(&mut self, line: usize, entry: Result<Entry, String>) {
        let entry = entry.unwrap_or_else(|reason| Entry::bad_line(self.path, line, reason));
        self.listing.entries.push(entry);
    }

    /// A bad row keeps its id, so that it fails by name.
    pub fn add_row(&mut self, line: usize, columns: &Columns, row: &[impl AsRef<str>]) {
        let entry = columns.entry(row, &self.locator).unwrap_or_else(|reason| Entry {
            id: cell(row, columns.id).ok().flatten().map(str::to_owned),
            ..Entry::bad_line(self.path, line, reason)
        });
        self.listing.entries.push(entry);
    }

    /// The columns of `table`, where `path` is the one for the audio.
    pub fn columns(&mut self, table: &Preview, path: usize, dialect: Dialect) -> Result<Columns> {
        let options = self.options;
        let chosen = |heading: &Option<String>| {
            let Some(heading) = heading else { return Ok(None) };
            table.position(heading).map(Some).ok_or_else(|| no_such_column(heading, table.headings))
        };
        let usual = |names| usual_column(table.headings, names);
        let times = [
            chosen(&options.start_column)?,
            chosen(&options.end_column)?,
            chosen(&options.duration_column)?,
        ];
        let times = Times::find(table, times, dialect, options)?;
        if let Some(times) = &times {
            self.listing.note(format!("cutting the recordings by {}", times.headings()));
        }
        Ok(Columns {
            path,
            id: chosen(&options.id_column)?.or(usual(headings::IDS)),
            speaker: chosen(&options.speaker_column)?.or(usual(headings::SPEAKERS)),
            label: chosen(&options.label_column)?.or(usual(headings::LABELS)),
            others: options.other_columns.iter().map(|heading| table.position(heading)).collect(),
            times,
        })
    }
}

/// The column for the audio, among these headings.
pub(crate) fn path_column(headings: &[String], options: &ListOptions) -> Option<usize> {
    match &options.path_column {
        Some(heading) => Preview { headings, rows: &[] }.position(heading),
        None => usual_column(headings, headings::PATHS),
    }
}

pub(crate) fn no_such_column(heading: &str, headings: &[String]) -> Error {
    Error::content(format_args!(
        "there is no column `{heading}` among {:.200}",
        headings.join(", ")
    ))
}

fn usual_column(headings: &[String], names: &[&str]) -> Option<usize> {
    let plain: Vec<String> = headings.iter().map(|heading| headings::plain(heading)).collect();
    names.iter().find_map(|name| plain.iter().position(|heading| heading == name))
}

pub(crate) struct Columns {
    path: usize,
    id: Option<usize>,
    speaker: Option<usize>,
    label: Option<usize>,
    others: Vec<Option<usize>>,
    times: Option<Times>,
}

impl Columns {
    /// Whether a stray separator in the text of a later column changes nothing that is read.
    pub fn needs_only_first_of(&self, count: usize) -> bool {
        let last = self.path.max(self.id.unwrap_or(0));
        let used = 1 + usize::from(self.id.is_some());
        last < used && used < count && self.speaker.or(self.label).is_none() && self.times.is_none()
    }

    fn entry(&self, row: &[impl AsRef<str>], locator: &Locator) -> Result<Entry, String> {
        let name = cell(row, Some(self.path))?.ok_or("the path is missing")?;
        if name.contains('\n') {
            return Err("a quote is not closed".into());
        }
        let owned = |column| cell(row, column).map(|text| text.map(str::to_owned));
        let other = |column: &Option<usize>| {
            let text = row.get((*column)?)?.as_ref();
            (!text.is_empty()).then(|| text.to_owned())
        };
        Ok(Entry {
            cells: self.others.iter().map(other).collect(),
            id: owned(self.id)?,
            speaker: owned(self.speaker)?,
            label: owned(self.label)?,
            span: self.times.as_ref().map_or(Ok(None), |times| times.span(row))?,
            source: locator.source(name),
        })
    }
}

fn cell(row: &[impl AsRef<str>], column: Option<usize>) -> Result<Option<&str>, String> {
    let text = column.and_then(|column| row.get(column)).map(AsRef::as_ref);
    text.filter(|text| !text.is_empty()).map(text::check_name).transpose()
}
