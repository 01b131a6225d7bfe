//! Splits text into rows of cells.

use std::borrow::Cow;
use std::io::{Cursor, SeekFrom};

use cepstra_files::{Error, Result, require};

use super::{Line, Row};
use crate::kinds::is_named_audio;

pub(crate) const DELIMITERS: [u8; 4] = *b"|\t;,";

type Lines = Vec<(usize, Line)>;

/// The rows that are not empty, with the numbers of their lines, counted from `first_line`. A
/// spreadsheet quotes between tabs too, which shows when only that gives every row its `width`.
pub(crate) fn read(text: &str, delimiter: u8, first_line: usize, width: usize) -> Result<Lines> {
    let is_whole = |lines: &Lines| {
        lines.iter().all(|own| matches!(&own.1, Line::Cells(row) if row.len() == width))
    };
    let lines = records(text, delimiter, has_quoting(delimiter), first_line)?;
    if has_quoting(delimiter) || is_whole(&lines) || !text.contains('"') {
        return Ok(lines);
    }
    Ok(records(text, delimiter, true, first_line).ok().filter(is_whole).unwrap_or(lines))
}

fn records(text: &str, delimiter: u8, is_quoted: bool, first_line: usize) -> Result<Lines> {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .quoting(is_quoted)
        .from_reader(Cursor::new(text));
    let (mut lines, mut record) = (Vec::new(), Row::new());
    let (mut start, mut number, mut read_twice) = (0, first_line, 0);
    while reader.read_record(&mut record).map_err(Error::content)? {
        let whole = &text[start..reader.position().byte() as usize];
        let mut own = whole.trim_start_matches('\n');
        let blank = whole.len() - own.len();
        number += blank;
        if swallows_rows(own, delimiter) {
            read_twice += own.len();
            require!(
                read_twice <= 16 * text.len(),
                "line {number}: too many quotes are not closed"
            );
            lines.push((number, Line::Bad("a quote is not closed".into())));
            own = own.split_inclusive('\n').next().unwrap_or_default();
            let mut next = csv::Position::new();
            next.set_byte((start + blank + own.len()) as u64);
            reader.seek_raw(SeekFrom::Start(next.byte()), next).map_err(Error::content)?;
        } else if let Some(row) = tidied(record.iter(), !is_quoted) {
            lines.push((number, Line::Cells(row)));
        }
        start += blank + own.len();
        number += own.bytes().filter(|&byte| byte == b'\n').count();
    }
    Ok(lines)
}

/// The cells of one line, or None if all are empty. A quote that it does not close is a letter.
pub(crate) fn split(line: &str, delimiter: u8) -> Option<Row> {
    if !has_quoting(delimiter) || !line.contains('"') || line.matches('"').count() % 2 == 1 {
        return tidied(line.split(char::from(delimiter)), true);
    }
    match records(&without_padding(line, delimiter), delimiter, true, 1).ok()?.pop()? {
        (_, Line::Cells(row)) => Some(row),
        _ => None,
    }
}

/// People type a space after each separator, and a quote counts only right after one.
pub(crate) fn without_padding(text: &str, delimiter: u8) -> String {
    let mark = char::from(delimiter);
    let padded = format!("{mark} \"");
    let mut parts = text.split(&padded);
    let mut joined = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        // Two quotes are one inside a cell.
        joined.push(mark);
        joined.extend([if part.starts_with('"') { " \"" } else { "\"" }, part]);
    }
    joined
}

/// Corpora that use tabs or bars quote nothing, and their transcripts have stray quotes.
fn has_quoting(delimiter: u8) -> bool {
    matches!(delimiter, b',' | b';')
}

fn tidied<'a>(cells: impl Iterator<Item = &'a str> + Clone, has_quotes: bool) -> Option<Row> {
    let (len, count) =
        cells.clone().fold((0, 0), |(len, count), cell| (len + cell.len(), count + 1));
    let mut row = Row::with_capacity(len, count);
    for cell in cells.map(str::trim) {
        // Spreadsheets put quotes around a whole cell, whatever the separator.
        let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        row.push_field(&match inside.filter(|_| has_quotes) {
            Some(inside) => Cow::Owned(inside.trim().replace("\"\"", "\"")),
            None => Cow::Borrowed(cell),
        });
    }
    (!row.as_slice().is_empty()).then_some(row)
}

/// Whether a record of several lines has a quote left open, or holds what should be another row.
fn swallows_rows(record: &str, delimiter: u8) -> bool {
    let mark = char::from(delimiter);
    let is_row = |line: &str| line.contains(mark) && line.split(mark).any(names_audio);
    let Some((first, rest)) = record.trim_end().split_once('\n') else { return false };
    // The path may well follow the cell that has several lines.
    record.matches('"').count() % 2 == 1 || is_row(first) && rest.lines().any(is_row)
}

pub(crate) fn names_audio(cell: &str) -> bool {
    is_named_audio(cell.trim().trim_matches(['"', '\'']), true)
}
