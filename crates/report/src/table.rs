//! Rows of typed cells, and their CSV.

use std::borrow::Cow;
use std::io::{self, Write};

/// One of a comparison's tables. Its rows are made as they are read.
pub struct Table<'a> {
    name: &'static str,
    columns: Vec<&'static str>,
    rows: Box<dyn Iterator<Item = Vec<Cell<'a>>> + 'a>,
}

/// A value in a table.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// No value.
    Empty,
    /// A name.
    Text(&'a str),
    /// A whole number.
    Count(usize),
    /// A number that the user gave, which CSV has in full.
    Exact(f64),
    /// A measurement, which CSV has to two decimals.
    Measured(f64),
    /// A p-value, which CSV has to four digits.
    Chance(f64),
    /// True or false.
    Flag(bool),
}

impl<'a> Table<'a> {
    /// Each of `columns` may hold several, with commas between.
    pub(crate) fn new(
        name: &'static str,
        columns: &[&'static str],
        rows: impl Iterator<Item = Vec<Cell<'a>>> + 'a,
    ) -> Self {
        let columns = columns.iter().flat_map(|several| several.split(',')).collect();
        Self { name, columns, rows: Box::new(rows) }
    }

    /// The name of its file, without `.csv`.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The headings.
    pub fn columns(&self) -> &[&'static str] {
        &self.columns
    }

    /// The rows, with a cell for each column.
    pub fn into_rows(self) -> impl Iterator<Item = Vec<Cell<'a>>> {
        self.rows
    }

    /// Writes it as CSV. A text that a spreadsheet would run as a formula gets a leading `'`.
    pub fn write_csv(self, output: impl Write) -> io::Result<()> {
        let mut writer = csv::Writer::from_writer(output);
        writer.write_record(&self.columns)?;
        for row in self.rows {
            row.into_iter().try_for_each(|cell| writer.write_field(&*cell.in_csv()))?;
            writer.write_record(None::<&[u8]>)?;
        }
        writer.flush()
    }
}

impl<'a> Cell<'a> {
    pub(crate) fn measured(value: impl Into<Option<f64>>) -> Self {
        value.into().filter(|value| value.is_finite()).map_or(Self::Empty, Self::Measured)
    }

    pub(crate) fn count(value: Option<usize>) -> Self {
        value.map_or(Self::Empty, Self::Count)
    }

    fn in_csv(self) -> Cow<'a, str> {
        let is_formula = |text: &str| {
            text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r'])
        };
        match self {
            Self::Empty => "".into(),
            Self::Text(text) if is_formula(text) => format!("'{text}").into(),
            Self::Text(text) => text.into(),
            Self::Count(count) => count.to_string().into(),
            Self::Exact(value) => value.to_string().into(),
            Self::Measured(value) => format!("{value:.2}").into(),
            Self::Chance(p) => format!("{p:.3e}").into(),
            Self::Flag(flag) => flag.to_string().into(),
        }
    }
}
