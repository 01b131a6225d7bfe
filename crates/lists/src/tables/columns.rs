//! From a row of text to an entry.

use std::path::Path;

use cepstra_files::{Error, Result, require, text};

use super::channels::Channels;
use super::layout::Layout;
use super::number;
use super::rows::names_audio;
use super::times::Times;
use super::{Row, Table, cell, doubts, headings};
use crate::entry::{Entry, Source};
use crate::list::List;
use crate::options::ListOptions;
use crate::span::Span;

pub(crate) struct Columns {
    pub id: Option<usize>,
    speaker: Option<usize>,
    label: Option<usize>,
    rate: Option<usize>,
    others: Vec<Option<usize>>,
    times: Times,
    channels: Option<Channels>,
    /// The most cells in a row, if more would shift one that is read.
    width: Option<usize>,
}

impl Columns {
    /// The column that names the audio.
    pub fn path(table: &Table, layout: Layout, options: &ListOptions) -> Result<usize> {
        if let Some(own) = table.column(&options.path_column, layout.paths)? {
            return Ok(own);
        }
        let mut usual = headings::PATHS.iter().filter_map(|name| table.usual(&[name]));
        let first = usual.next().ok_or_else(|| {
            Error::content(format_args!(
                "nothing among {:.200} names the audio; `Options::path_column` chooses",
                table.headings.join(", ")
            ))
        })?;
        for other in usual {
            let differ = |row: &Row| {
                let [own, other] = [first, other].map(|column| row.get(column).unwrap_or_default());
                let is_same = Path::new(own).ends_with(other) || Path::new(other).ends_with(own);
                names_audio(other) && !is_same
            };
            require!(
                !table.rows().any(differ),
                "`{}` and `{}` name different recordings; choose with `Options::path_column`",
                table.headings[first],
                table.headings[other]
            );
        }
        Ok(first)
    }

    /// The columns that the options name, or else those that `layout` reads.
    pub fn find(
        table: &Table,
        layout: Layout,
        path: Option<usize>,
        list: &mut List,
    ) -> Result<Self> {
        let options = list.options;
        let mut columns = Self {
            id: table.column(&options.id_column, headings::IDS)?,
            speaker: table.column(&options.speaker_column, headings::SPEAKERS)?,
            label: table.column(&options.label_column, headings::LABELS)?,
            rate: table.usual(headings::RATES),
            others: options.other_columns.iter().map(|name| table.usual(&[name])).collect(),
            times: Times::find(table, layout, options)?,
            channels: Channels::find(table, layout, list)?,
            width: None,
        };
        let mut read: Vec<usize> = columns.times.indices().collect();
        read.extend([path, columns.id, columns.speaker, columns.label].into_iter().flatten());
        read.extend(
            columns.rate.into_iter().chain(columns.channels.as_ref().map(|own| own.column)),
        );
        doubts::check(table, layout, path, &read, &columns.times, list)?;
        if let Some(headings) = columns.times.headings() {
            list.listing.note(format!("cutting the recordings by {headings}"));
        }
        // A stray separator in the text after the id and the path changes nothing that is read.
        let leading = 1 + usize::from(columns.id.is_some());
        let width = table.headings.len();
        let is_harmless = read.iter().all(|&column| column < leading) && leading < width;
        columns.width = (!is_harmless).then_some(width);
        Ok(columns)
    }

    /// A bad row keeps its id, so that it fails by name.
    pub fn entry(
        &self,
        line: usize,
        row: &Row,
        source: Result<Source, String>,
        list: &List,
    ) -> Entry {
        self.try_entry(row, source).unwrap_or_else(|reason| Entry {
            id: name(row, self.id).ok().flatten(),
            ..list.bad(line, reason)
        })
    }

    fn try_entry(&self, row: &Row, source: Result<Source, String>) -> Result<Entry, String> {
        if self.width.is_some_and(|width| row.iter().skip(width).any(|cell| !cell.is_empty())) {
            return Err("there are more fields than in the header; take the separator out of its \
                        cell, or in CSV put quotes around that"
                .into());
        }
        let entry = Entry::new(source?);
        let mut span = self.times.span(row)?;
        if let Some(channel) = self.channels.as_ref().map_or(Ok(None), |own| own.of(row))? {
            span.get_or_insert(Span::WHOLE).channel = Some(channel);
        }
        Ok(Entry {
            id: name(row, self.id)?,
            speaker: name(row, self.speaker)?,
            label: name(row, self.label)?,
            sample_rate: cell(row, self.rate).filter(is_stated).map(sample_rate).transpose()?,
            cells: self.others.iter().map(|&own| cell(row, own).map(str::to_owned)).collect(),
            span,
            ..entry
        })
    }
}

/// R writes `NA` for an empty cell.
fn is_stated(cell: &&str) -> bool {
    !["NA", "N/A", "NaN"].iter().any(|own| cell.eq_ignore_ascii_case(own))
}

fn name(row: &Row, column: Option<usize>) -> Result<Option<String>, String> {
    cell(row, column).map(|text| text::check_name(text).map(str::to_owned)).transpose()
}

/// No audio has less than 1000 Hz, so `44.1`, `44,100` and `44.1 kHz` can each mean one rate only.
pub(crate) fn sample_rate(text: &str) -> Result<u32, String> {
    let number = number::parse(text.trim_end_matches(|c| " kKhHzZ".contains(c)));
    let hertz = number.map(|number| if number < 1000.0 { 1000.0 * number } else { number });
    let hertz = hertz.filter(|hertz| (1e3..1e9).contains(hertz)).map(|hertz| hertz.round() as u32);
    hertz.ok_or_else(|| format!("`{text:.40}` is not a sample rate"))
}
