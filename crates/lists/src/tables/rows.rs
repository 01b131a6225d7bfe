//! Splits a table into cells. A CSV library would let one unclosed quote swallow all later rows.

use std::borrow::Cow;
use std::iter::Zip;
use std::ops::RangeFrom;
use std::str::Lines;

use cepstra_files::text;

use crate::kinds::is_named_audio;

pub(crate) const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];
/// The most lines in one cell.
const MOST_LINES: usize = 200;

pub(crate) type Row<'a> = Vec<Cow<'a, str>>;

/// Gives each row that is not empty, with the number of its first line. None is a row with a quote
/// that is not closed.
#[derive(Clone)]
pub(crate) struct Rows<'a> {
    lines: Zip<RangeFrom<usize>, Lines<'a>>,
    delimiter: char,
    columns: usize,
}

impl<'a> Rows<'a> {
    /// The rows of `columns` cells that follow the line `after`.
    pub fn new(text: &'a str, after: usize, delimiter: char, columns: usize) -> Self {
        let mut lines = (1..).zip(text.lines());
        lines.by_ref().take(after).for_each(drop);
        Self { lines, delimiter, columns }
    }

    /// A row whose quoted cell goes on in the next lines. They are taken only if it ends there.
    fn continued(&mut self, first: &str) -> Option<Row<'a>> {
        let mut ahead = self.lines.clone();
        let mut joined = first.to_owned();
        for (_, line) in ahead.by_ref().take(MOST_LINES) {
            if self.is_like_a_row(line) {
                return None;
            }
            joined.extend(["\n", line]);
            if line.contains('"')
                && let Some(row) = split(&joined, self.delimiter)
            {
                self.lines = ahead;
                return Some(row.into_iter().map(|cell| cell.into_owned().into()).collect());
            }
        }
        None
    }

    fn is_like_a_row(&self, line: &str) -> bool {
        let cells = || line.split(self.delimiter).map(|cell| cell.trim().trim_matches('"'));
        line.contains(self.delimiter) && cells().any(|cell| is_named_audio(cell, true))
            || cells().count() == self.columns && !line.contains('"')
    }
}

impl<'a> Iterator for Rows<'a> {
    type Item = (usize, Option<Row<'a>>);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let (number, line) = self.lines.next()?;
            let row = split(line, self.delimiter).or_else(|| self.continued(line));
            if row.as_ref().is_none_or(|row| row.iter().any(|cell| !cell.is_empty())) {
                return Some((number, row));
            }
        }
    }
}

/// The first rows, to judge the columns by.
pub(crate) fn preview<'a>(rows: impl Iterator<Item = Row<'a>>) -> Vec<Vec<String>> {
    rows.take(100).map(|row| row.into_iter().map(Cow::into_owned).collect()).collect()
}

/// The trimmed cells of one row. None if a quote is not closed.
pub(crate) fn split(line: &str, delimiter: char) -> Option<Row<'_>> {
    // Tab- and bar-separated files have no quoting, and their transcripts have stray quotes.
    let has_quoting = matches!(delimiter, ',' | ';');
    let mut cells = Vec::new();
    let mut rest = Some(line);
    while let Some(text) = rest {
        let (quoted, text) = match text.trim_start_matches(' ').strip_prefix('"') {
            Some(inside) if has_quoting => {
                up_to_closing_quote(inside).map(|(cell, rest)| (Some(cell), rest))?
            }
            _ => (None, text),
        };
        let mut parts = text.splitn(2, delimiter);
        let bare = parts.next().unwrap_or_default();
        cells.push(match quoted {
            Some(quoted) => (quoted.replace("\"\"", "\"") + bare).trim().to_owned().into(),
            None => text::unquote(bare.trim()).into(),
        });
        rest = parts.next();
    }
    Some(cells)
}

/// What comes before and after the first quote that is not doubled.
fn up_to_closing_quote(text: &str) -> Option<(&str, &str)> {
    let mut from = 0;
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some((&text[..quote], &text[quote + 1..]));
        }
        from = quote + 2;
    }
}
