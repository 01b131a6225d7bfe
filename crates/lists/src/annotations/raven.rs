//! Raven's selection tables.

use std::collections::HashSet;

use cepstra_files::{Error, Result, require};

use super::interval::{Interval, places, text_of};
use crate::options::ListOptions;
use crate::span::{Rounding, Span};
use crate::tables::layout::GENERAL;
use crate::tables::rows::names_audio;
use crate::tables::times::Times;
use crate::tables::{Row, Table, cell, channels, headings};

const TIMES: [&str; 2] = ["Begin Time (s)", "End Time (s)"];
const LABELS: &[&str] = &["Annotation", "Tags", "Common Name", "Species", "Label"];

pub(crate) fn heads(all: &[String]) -> bool {
    let has = |name: &&str| headings::position(all, name).is_some();
    TIMES.iter().all(has) && ["Selection", "Begin File", "Begin Path"].iter().any(has)
}

pub(crate) fn parse(table: Table, options: &ListOptions) -> Result<Vec<Interval>> {
    let column = |name| table.usual(&[name]);
    let [begin_path, begin_file, end_file] = ["Begin Path", "Begin File", "End File"].map(column);
    let sequence = begin_path.or(begin_file);
    let files = match table.chosen(&options.path_column)? {
        None if sequence.is_some() => [begin_path, begin_file],
        chosen => [chosen.or(table.usual(headings::PATHS)), None],
    };
    let has_audio = |&own: &usize| table.values(own).any(names_audio);
    if let Some(own) = (0..table.headings.len()).filter(|_| files == [None; 2]).find(has_audio) {
        return Err(Error::content(format_args!(
            "`{}` names recordings; pass `Options::path_column = {}`",
            table.headings[own],
            headings::as_argument(&table.headings[own])
        )));
    }
    // In a sequence of files, the times run on from one to the next.
    let offset = column("File Offset (s)").filter(|_| files != [None; 2]);
    let names: HashSet<&str> = sequence.iter().flat_map(|&own| table.values(own)).collect();
    require!(
        offset.is_some() || names.len() <= 1,
        "the times run on across several files; add the measurement `File Offset (s)` in Raven"
    );
    let [start, end] = TIMES.map(column);
    let times = Times::new(&table, [start, end, None], GENERAL, options)?;
    let offsets = Times::new(&table, [offset, None, None], GENERAL, options)?;
    let is_ignored = options.channel_column.as_deref() == Some("none");
    let channel = column("Channel").filter(|_| !is_ignored);
    let first = options.first_channel.unwrap_or(1);
    let span = |row: &Row| {
        if cell(row, begin_file).zip(cell(row, end_file)).is_some_and(|own| own.0 != own.1) {
            return Err("the selection runs from one file into another".to_owned());
        }
        let mut span = times.span(row)?.ok_or("the times are missing")?;
        if offset.is_some() {
            let start = offsets.span(row)?.ok_or("the file offset is missing")?.start;
            let end = span.end.map(|end| start + (end - span.start));
            span = Span::between(start, end, Rounding::Nearest)?;
        }
        span.channel = cell(row, channel).map(|own| channels::index(own, first)).transpose()?;
        Ok(span)
    };

    let label = table.column(&options.label_column, LABELS)?;
    let speaker = table.column(&options.speaker_column, headings::SPEAKERS)?;
    // A selection has a row for each view of it.
    let identity = [column("Selection"), channel, start, end, files[0], files[1]];
    let mut seen = HashSet::new();
    let mut intervals = Vec::new();
    for (line, row) in table.numbered_rows() {
        match row {
            Ok(row) if !seen.insert(identity.map(|own| cell(row, own))) => {}
            Ok(row) => intervals.push(Interval {
                recording: files
                    .iter()
                    .filter_map(|&own| cell(row, own))
                    .flat_map(places)
                    .collect(),
                speaker: cell(row, speaker).and_then(text_of),
                label: cell(row, label).and_then(text_of),
                ..Interval::new(line, span(row))
            }),
            Err(reason) => intervals.push(Interval::new(line, Err(reason))),
        }
    }
    Ok(intervals)
}
