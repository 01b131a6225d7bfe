//! What ELAN exports as tab-delimited text.
//!
//! With a column for each tier, it has a header. Without one, a line has the tier, perhaps the
//! participant, the starts, the ends and the durations in each chosen format, the annotation, and
//! perhaps the name and the path of ELAN's own file.

use cepstra_files::{Error, Result, require, text};

use super::{Interval, places, text_of};
use crate::headless;
use crate::options::{ListOptions, TimeUnit};
use crate::span::Span;
use crate::tables::layout::{GENERAL, Layout};
use crate::tables::rows::{self, DELIMITERS, names_audio};
use crate::tables::times::{self, Times};
use crate::tables::{Line, Row, Table, cell, headings};

/// The formats of time, the best first. The others count frames of video.
const FORMATS: [&str; 3] = ["ss.msec", "msec", "hh:mm:ss.ms"];

/// The columns in the best format: the start, the end and the duration, or some of them.
fn time_columns(all: &[String]) -> Option<Vec<usize>> {
    FORMATS.iter().find_map(|format| {
        let has_format = |&column: &usize| {
            all[column].rsplit_once(" - ").is_some_and(|own| own.1.eq_ignore_ascii_case(format))
        };
        Some((0..all.len()).filter(has_format).collect::<Vec<_>>()).filter(|own| own.len() > 1)
    })
}

pub(crate) fn heads(all: &[String]) -> bool {
    time_columns(all).is_some()
}

pub(crate) fn parse(table: Table, text: &str, options: &ListOptions) -> Result<Vec<Interval>> {
    check_has_no_offset(text)?;
    let columns = time_columns(&table.headings).unwrap_or_default();
    let named = |start: &str| {
        columns
            .iter()
            .copied()
            .find(|&own| headings::plain(&table.headings[own]).starts_with(start))
    };
    // The headings are in the user's language, and always in this order.
    let indices = match (&columns[..], ["begin", "end", "duration"].map(named)) {
        (&[start, end, _], _) | (_, [Some(start), Some(end), _]) => [Some(start), Some(end), None],
        (_, [Some(start), None, Some(duration)]) => [Some(start), None, Some(duration)],
        _ => return Err(Error::content("export the begin time, the end time and the duration")),
    };
    let times = Times::new(&table, indices, GENERAL, options)?;
    let files = match table.chosen(&options.path_column)? {
        Some(chosen) => [Some(chosen), None],
        None => ["File Path", "File"].map(|name| table.usual(&[name])),
    };
    let speaker = table.chosen(&options.speaker_column)?.or(table.usual(headings::SPEAKERS));
    let first_tier = table.headings.iter().rposition(|own| is_time_heading(own)).unwrap_or(0) + 1;
    let tiers: Vec<usize> = match table.chosen(&options.label_column)? {
        Some(chosen) => vec![chosen],
        None => (first_tier..table.headings.len())
            .filter(|&own| !files.contains(&Some(own)) && speaker != Some(own))
            .filter(|&own| {
                !table.values(own).all(is_own_file) || table.values(own).next().is_none()
            })
            .collect(),
    };

    let mut intervals = Vec::new();
    let mut named_above = Vec::new();
    for (line, row) in table.numbered_rows() {
        let row = match row {
            Ok(row) if is_remark(row, &mut named_above) => continue,
            Ok(row) => row,
            Err(reason) => {
                intervals.push(Interval::new(line, Err(reason)));
                continue;
            }
        };
        let own_file = row.iter().skip(first_tier).filter(|own| is_own_file(own)).last();
        let cells = files.iter().filter_map(|&own| cell(row, own)).chain(own_file);
        let recording = recordings(cells, &named_above);
        // Tiers that share their times share a row, which is one utterance.
        let first = tiers.iter().copied().find(|&tier| cell(row, Some(tier)).is_some());
        for &tier in tiers.iter().filter(|&&own| options.tier.is_some() || first == Some(own)) {
            let span = times.span(row).and_then(|span| span.ok_or("the times are missing".into()));
            let interval = Interval {
                recording: recording.clone(),
                speaker: cell(row, speaker).and_then(text_of),
                label: cell(row, Some(tier)).and_then(text_of),
                ..Interval::new(line, span)
            };
            intervals.push(interval.on_tier(&table.headings[tier]));
        }
    }
    Ok(intervals)
}

/// None unless the first line has a tier, and then a start, an end and their difference.
pub(crate) fn parse_headless(text: &str, options: &ListOptions) -> Option<Result<Vec<Interval>>> {
    let is_row = |(_, line): &(usize, &str)| !line.trim_start_matches('"').starts_with('#');
    let (_, line) =
        text::all_lines(text).find(is_row).filter(|_| options.start_column.is_none())?;
    let (delimiter, (first, formats)) = DELIMITERS
        .into_iter()
        .find_map(|delimiter| Some((delimiter, times_in(&rows::split(line, delimiter)?)?)))?;
    let read = || {
        check_has_no_offset(text)?;
        let mut table = headless::table(text, delimiter);
        let mut named_above = Vec::new();
        let mut above = Vec::new();
        table.lines.retain(|(_, line)| match line {
            Line::Cells(row) if is_remark(row, &mut named_above) => false,
            _ => {
                above.push(named_above.clone());
                true
            }
        });
        // Milliseconds are whole numbers, but so are seconds that a spreadsheet has saved.
        let has_fraction = |own: &str| own.contains(['.', ',']);
        let unit = table.values(first).chain(table.values(first + formats)).any(has_fraction);
        let layout = Layout { unit: unit.then_some(TimeUnit::Seconds), ..GENERAL };
        let times =
            Times::new(&table, [Some(first), Some(first + formats), None], layout, options)?;
        let label = first + 3 * formats;
        let interval =
            |((line, row), named_above): ((usize, Result<&Row, String>), Vec<String>)| {
                let span = row.clone().and_then(|row| times.span(row));
                let span: Result<Span, String> =
                    span.and_then(|own| own.ok_or("the times are missing".into()));
                let Ok(row) = row.and_then(|row| span.clone().map(|_| row)) else {
                    return Interval::new(line, span);
                };
                let own_file = row.iter().skip(label + 1).filter(|own| is_own_file(own)).last();
                let interval = Interval {
                    recording: recordings(own_file.into_iter(), &named_above),
                    speaker: cell(row, (first == 2).then_some(1)).and_then(text_of),
                    label: cell(row, Some(label)).and_then(text_of),
                    ..Interval::new(line, span)
                };
                interval.on_tier(&row[0])
            };
        Ok(table.numbered_rows().zip(above).map(interval).collect())
    };
    Some(read())
}

/// The column of the first time, and the number of formats.
fn times_in(row: &Row) -> Option<(usize, usize)> {
    let time = |column| times::parse(row.get(column)?);
    let adds_up = |&(first, formats): &(usize, usize)| {
        let [start, end, duration] = [0, 1, 2].map(|group| time(first + group * formats));
        let gap =
            start.zip(end).zip(duration).map(|((start, end), duration)| end - start - duration);
        gap.is_some_and(|gap| gap.abs() < 0.0015) && start < end && row.len() > first + 3 * formats
    };
    let shapes = (1..=4).rev().flat_map(|formats| [(2, formats), (1, formats)]);
    shapes.filter(adds_up).find(|_| !row.iter().any(names_audio))
}

fn is_time_heading(heading: &str) -> bool {
    let format = heading.rsplit_once(" - ").unwrap_or_default().1.to_lowercase();
    FORMATS.contains(&&format[..]) || format.starts_with("pal") || format.starts_with("ntsc")
}

fn is_own_file(cell: &str) -> bool {
    cell.len() > 4 && cell.to_lowercase().ends_with(".eaf")
}

/// Several files in one export may each be named in a row above their own, which `named` keeps.
fn is_remark(row: &Row, named: &mut Vec<String>) -> bool {
    let Some(remark) = row[0].strip_prefix('#').filter(|_| row.iter().skip(1).all(str::is_empty))
    else {
        return false;
    };
    if is_own_file(remark) {
        *named = recordings([remark].into_iter(), &[]);
    }
    true
}

/// A recording has the name of ELAN's own file.
fn recordings<'a>(files: impl Iterator<Item = &'a str>, otherwise: &[String]) -> Vec<String> {
    let names = files.map(|own| if is_own_file(own) { &own[..own.len() - 4] } else { own });
    let names: Vec<String> = names.flat_map(places).collect();
    if names.is_empty() { otherwise.to_vec() } else { names }
}

/// The export does not say whether its times have had a medium's offset added.
fn check_has_no_offset(text: &str) -> Result<()> {
    for (number, line) in text::all_lines(text) {
        let offset = line.split_once(" -- offset: ").map_or("0", |own| own.1);
        require!(
            offset.starts_with('0'),
            "line {number}: a medium has an offset, so these times may not be its own; export them \
             with the master media's offset added, and without the names of the media"
        );
    }
    Ok(())
}
