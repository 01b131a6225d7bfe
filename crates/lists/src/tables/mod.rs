//! Rows of text under headings, and the entries that they make.
//!
//! `header` and `rows` make a [`Table`] of text. A `layout` says which of its `columns` are read,
//! and `doubts` stops at any other that may select audio.

pub mod channels;
pub mod columns;
mod doubts;
pub mod entries;
pub mod header;
pub mod headings;
pub mod layout;
pub mod number;
pub mod rows;
pub mod times;

use cepstra_files::{Error, Result};
pub(crate) use csv::StringRecord as Row;

use crate::entry::Entry;

#[derive(Default)]
pub(crate) struct Table {
    pub headings: Vec<String>,
    /// Each with the number of its line.
    pub lines: Vec<(usize, Line)>,
    /// The separator, or None if numbers were stored as numbers.
    pub delimiter: Option<u8>,
}

pub(crate) enum Line {
    Cells(Row),
    Bad(String),
    /// It needs no columns.
    Read(Box<Entry>),
}

impl Table {
    pub fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.lines.iter().filter_map(|(_, line)| match line {
            Line::Cells(row) => Some(row),
            _ => None,
        })
    }

    /// Each line's cells, or what is wrong with it.
    pub fn numbered_rows(&self) -> impl Iterator<Item = (usize, Result<&Row, String>)> {
        self.lines.iter().filter_map(|(number, line)| match line {
            Line::Cells(row) => Some((*number, Ok(row))),
            Line::Bad(reason) => Some((*number, Err(reason.clone()))),
            Line::Read(_) => None,
        })
    }

    /// The cells of a column that are not empty.
    pub fn values(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows().filter_map(move |row| cell(row, Some(column)))
    }

    /// The column with the first of these headings that there is.
    pub fn usual(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|name| headings::position(&self.headings, name))
    }

    /// The column that an option names, or else the first with one of the `usual` headings.
    pub fn column(&self, chosen: &Option<String>, usual: &[&str]) -> Result<Option<usize>> {
        Ok(self.chosen(chosen)?.or_else(|| self.usual(usual)))
    }

    /// The column that an option names, if it names one.
    pub fn chosen(&self, heading: &Option<String>) -> Result<Option<usize>> {
        let find = |heading: &String| {
            headings::position(&self.headings, heading).ok_or_else(|| {
                let all = self.headings.join(", ");
                Error::content(format_args!("there is no column `{heading}` among {all:.200}"))
            })
        };
        heading.as_ref().map(find).transpose()
    }
}

/// None if it is empty.
pub(crate) fn cell(row: &Row, column: Option<usize>) -> Option<&str> {
    row.get(column?).filter(|text| !text.is_empty())
}
