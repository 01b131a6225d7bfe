//! What ELAN exports as tab-delimited text.
//!
//! With a column for each tier, it has a header. Without one, a line has the tier, perhaps the
//! participant, the starts, the ends and the durations in each chosen format, the annotation, and
//! perhaps the name and the path of ELAN's own file.

use cepstra_files::{Error, Result, require, text};

use super::interval::{Interval, places, text_of};
use crate::headless;
use crate::options::{ListOptions, TimeUnit};
use crate::tables::layout::{GENERAL, Layout};
use crate::tables::number;
use crate::tables::rows::{self, DELIMITERS, names_audio};
use crate::tables::times::Times;
use crate::tables::{Row, Table, cell, headings};

/// The formats of time, the best first. The others count frames of video.
const FORMATS: [&str; 3] = ["ss.msec", "msec", "hh:mm:ss.ms"];

struct Export {
    times: Times,
    /// The column of the recording, unless ELAN's own file has to tell.
    file: Option<usize>,
    speaker: Option<usize>,
    /// The columns of the annotations.
    labels: Vec<usize>,
    /// Whether their headings name the tiers. If not, the first column does.
    has_header: bool,
}

pub(crate) fn heads(all: &[String]) -> bool {
    time_columns(all).is_some()
}

pub(crate) fn parse(table: Table, text: &str, options: &ListOptions) -> Result<Vec<Interval>> {
    let columns = time_columns(&table.headings).unwrap_or_default();
    let named = |word: &str| {
        let is_named = |own: &usize| headings::plain(&table.headings[*own]).starts_with(word);
        columns.iter().copied().find(is_named)
    };
    let indices = match (["begin", "end", "duration"].map(named), &columns[..]) {
        ([Some(start), None, Some(duration)], _) => [Some(start), None, Some(duration)],
        // In any other language, their order tells.
        ([Some(start), Some(end), _], _) | (_, &[start, end, _]) => [Some(start), Some(end), None],
        _ => return Err(Error::content("export the begin time, the end time and the duration")),
    };
    let has_own_files = |column| table.values(column).next().is_some_and(is_own_file);
    let file = table.usual(headings::PATHS).filter(|&own| !has_own_files(own));
    let file = table.chosen(&options.path_column)?.or(file);
    let speaker = table.column(&options.speaker_column, headings::SPEAKERS)?;
    let is_tier = |&own: &usize| {
        let format = format_of(&table.headings[own]);
        let is_time = FORMATS.iter().chain(&["pal", "ntsc"]).any(|own| format.starts_with(own));
        !is_time && !has_own_files(own) && ![file, speaker].contains(&Some(own))
    };
    let labels = match table.chosen(&options.label_column)? {
        Some(chosen) => vec![chosen],
        None => (0..table.headings.len()).filter(is_tier).collect(),
    };
    let times = Times::new(&table, indices, GENERAL, options)?;
    Export { times, file, speaker, labels, has_header: true }.intervals(&table, text, options)
}

/// None unless the first row has a tier, and then a start, an end and their difference.
pub(crate) fn parse_headless(text: &str, options: &ListOptions) -> Option<Result<Vec<Interval>>> {
    let first_row = |delimiter| {
        let mut rows = text.lines().take(100).filter_map(|line| rows::split(line, delimiter));
        Some((delimiter, times_in(&rows.find(|row| !is_title(row))?)?))
    };
    let (delimiter, (first, formats)) =
        DELIMITERS.into_iter().find_map(first_row).filter(|_| options.start_column.is_none())?;
    let table = headless::table(text, delimiter);
    // Milliseconds are whole numbers, but so are seconds that a spreadsheet has saved.
    let [start, end] = [first, first + formats];
    let has_fractions =
        table.values(start).chain(table.values(end)).any(|own| own.contains(['.', ',']));
    let layout = Layout { unit: has_fractions.then_some(TimeUnit::Seconds), ..GENERAL };
    Some(Times::new(&table, [Some(start), Some(end), None], layout, options).and_then(|times| {
        let (speaker, labels) = ((first == 2).then_some(1), vec![first + 3 * formats]);
        Export { times, file: None, speaker, labels, has_header: false }
            .intervals(&table, text, options)
    }))
}

impl Export {
    fn intervals(&self, table: &Table, text: &str, options: &ListOptions) -> Result<Vec<Interval>> {
        check_has_no_offset(text)?;
        let mut intervals = Vec::new();
        // Several files in one export may each be named in a row above their own.
        let mut named_above = None;
        for (line, row) in table.numbered_rows() {
            let row = match row {
                Ok(row) if is_title(row) => {
                    named_above =
                        row[0].strip_prefix('#').filter(|own| is_own_file(own)).or(named_above);
                    continue;
                }
                Ok(row) => row,
                Err(reason) => {
                    intervals.push(Interval::new(line, Err(reason)));
                    continue;
                }
            };
            let own_file = row.iter().filter(|own| is_own_file(own)).max_by_key(|own| own.len());
            let stem = own_file.or(named_above).map(|name| &name[..name.len() - ".eaf".len()]);
            let recording: Vec<String> =
                cell(row, self.file).or(stem).into_iter().flat_map(places).collect();
            let span =
                self.times.span(row).and_then(|own| own.ok_or("the times are missing".into()));
            // Tiers that share their times share a row, which is one utterance.
            let first = self.labels.iter().find(|&&own| cell(row, Some(own)).is_some());
            let is_wanted =
                |own: &&usize| options.tier.is_some() || first.or(self.labels.first()) == Some(own);
            intervals.extend(self.labels.iter().filter(is_wanted).map(|&column| {
                let interval = Interval {
                    recording: recording.clone(),
                    speaker: cell(row, self.speaker).and_then(text_of),
                    label: cell(row, Some(column)).and_then(text_of),
                    ..Interval::new(line, span.clone())
                };
                interval.on_tier(if self.has_header { &table.headings[column] } else { &row[0] })
            }));
        }
        Ok(intervals)
    }
}

/// The columns in the best format: the start, the end and the duration, or two of them.
fn time_columns(all: &[String]) -> Option<Vec<usize>> {
    let in_format = |format| (0..all.len()).filter(|&own| format_of(&all[own]) == format).collect();
    FORMATS.into_iter().map(in_format).find(|columns: &Vec<usize>| columns.len() > 1)
}

/// `msec` of `Begin Time - msec`.
fn format_of(heading: &str) -> String {
    heading.rsplit_once(" - ").unwrap_or_default().1.to_lowercase()
}

/// The column of the first time, and the number of formats.
fn times_in(row: &Row) -> Option<(usize, usize)> {
    let adds_up = |&(first, formats): &(usize, usize)| {
        let times = [0, 1, 2].map(|group| number::parse(row.get(first + group * formats)?));
        let [Some(start), Some(end), Some(duration)] = times else { return false };
        start < end && (end - start - duration).abs() < 0.0015 && row.len() > first + 3 * formats
    };
    let mut shapes = (1..=4).rev().flat_map(|formats| [(2, formats), (1, formats)]);
    shapes.find(adds_up).filter(|_| !row.iter().any(names_audio))
}

fn is_title(row: &Row) -> bool {
    row.iter().skip(1).all(str::is_empty) && number::parse(&row[0]).is_none()
}

fn is_own_file(cell: &str) -> bool {
    cell.len() > 4 && cell.as_bytes()[cell.len() - 4..].eq_ignore_ascii_case(b".eaf")
}

/// The export does not say whether its times have had a medium's offset added.
fn check_has_no_offset(text: &str) -> Result<()> {
    for (number, line) in text::all_lines(text) {
        require!(
            line.split_once(" -- offset: ").is_none_or(|own| own.1.starts_with('0')),
            "line {number}: a medium has an offset, so these times may not be its own; export them \
             with the master media's offset added, and without the names of the media"
        );
    }
    Ok(())
}
