//! From a whole table to a list's entries.

use cepstra_files::Result;

use super::columns::Columns;
use super::layout::{self, Layout};
use super::{Line, Row, Table, cell};
use crate::entry::Entry;
use crate::list::List;

/// Reads a table with a header.
pub(crate) fn read_table(table: Table, list: &mut List) -> Result<()> {
    // Common Voice keeps its audio there.
    if table.usual(&["client_id"]).is_some() {
        list.locator.prefer("clips");
    }
    let layout = layout::of_table(&table, list);
    read(table, layout, list)
}

pub(crate) fn read(table: Table, layout: Layout, list: &mut List) -> Result<()> {
    // Lhotse's lines and bad ones need no columns.
    if table.headings.is_empty() {
        add_lines(table, list, |line, _, list| list.bad(line, "the path is missing"));
        return Ok(());
    }
    let path = Columns::path(&table, layout, list.options)?;
    read_with_path(table, layout, path, "", list)
}

/// `extension` is what the names in the column `path` lack.
pub(crate) fn read_with_path(
    table: Table,
    layout: Layout,
    path: usize,
    extension: &str,
    list: &mut List,
) -> Result<()> {
    let columns = Columns::find(&table, layout, Some(path), list)?;
    add_lines(table, list, |line, row, list| {
        columns.entry(line, row, list.locator.source_in(cell(row, Some(path)), extension), list)
    });
    Ok(())
}

fn add_lines(table: Table, list: &mut List, entry: impl Fn(usize, &Row, &List) -> Entry) {
    list.listing.entries.reserve(table.lines.len());
    for (number, line) in table.lines {
        let entry = match line {
            Line::Cells(row) => entry(number, &row, list),
            Line::Bad(reason) => list.bad(number, reason),
            Line::Read(entry) => *entry,
        };
        list.listing.entries.push(entry);
    }
}
