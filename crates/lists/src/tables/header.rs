//! Finds a table's header, below any title.

use cepstra_files::{Result, require, text};

use super::rows::{self, DELIMITERS, names_audio};
use super::{Line, Row, Table, headings, number};

/// The most lines above a header.
const MOST_ABOVE: usize = 10;

/// The table under the first line whose cells are a header. None if a line that names audio comes
/// first.
pub(crate) fn read(text: &str, is_header: &dyn Fn(&[String]) -> bool) -> Result<Option<Table>> {
    let Some((number, delimiter, header)) = find(text, is_header) else { return Ok(None) };
    let start: usize = text.split_inclusive('\n').take(number).map(str::len).sum();
    let mut above = text[..start].lines().rev();
    let is_padded = above.next().is_some_and(|line| line.contains(", ") || line.contains("; "));
    let padless = is_padded.then(|| rows::without_padding(&text[start..], delimiter));
    let mut lines = rows::read(
        padless.as_deref().unwrap_or(&text[start..]),
        delimiter,
        number + 1,
        header.len(),
    )?;
    // Files that were joined repeat it.
    lines.retain(|(_, line)| !matches!(line, Line::Cells(row) if *row == header));
    let headings = header.iter().map(str::to_owned).collect();
    let mut table = Table { headings, lines, delimiter: Some(delimiter) };
    // R's `write.table` numbers the rows, and gives that column no heading.
    let is_numbered = |row: &Row| row.len() == header.len() + 1 && row[0].parse::<usize>().is_ok();
    let is_quoted = text[start..].trim_start().starts_with('"');
    if is_quoted && table.rows().all(is_numbered) {
        table.headings.insert(0, String::new());
    }

    let above = above.next().and_then(|line| rows::split(line, delimiter));
    let first = match above.is_some_and(|above| heads_times(&above, &table)) {
        true => Some(number - 1),
        false => goes_on_below(&table).then_some(number),
    };
    require!(
        first.is_none(),
        "line {}: the header seems to take two rows; join them into one, with a heading such as \
         `start (ms)` for each column",
        first.unwrap_or(0)
    );
    Ok(Some(table))
}

fn find(text: &str, is_header: &dyn Fn(&[String]) -> bool) -> Option<(usize, u8, Row)> {
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    for (number, line) in lines.take(MOST_ABOVE) {
        let is_remark = text::unquote(line.trim()).starts_with('#');
        if !is_remark && line.split(DELIMITERS.map(char::from)).any(names_audio) {
            return None;
        }
        let splits = DELIMITERS.into_iter().filter_map(|delimiter| {
            let cells = rows::split(line, delimiter)?;
            let headings: Vec<String> = cells.iter().map(str::to_owned).collect();
            let is_comment = is_remark && cells.len() == 1;
            (is_header(&headings) && !is_comment).then_some((number, delimiter, cells))
        });
        let header = splits.max_by_key(|(.., cells)| cells.len());
        // LJSpeech's rows name no extension, and a transcript may be the word "file".
        if header.is_some() || line.contains('|') && !is_remark && !line.contains("sep=") {
            return header;
        }
    }
    None
}

/// Whether the row above the header names a start or an end, over a heading that does not.
fn heads_times(above: &Row, table: &Table) -> bool {
    above.iter().zip(&table.headings).skip(1).any(|(upper, lower)| {
        headings::as_time(upper).is_some() && headings::as_time(lower).is_none()
    })
}

/// Whether the first row has no file and no number, but words over the numbers of the second.
fn goes_on_below(table: &Table) -> bool {
    let mut rows = table.rows();
    let (Some(first), Some(second)) = (rows.next(), rows.next()) else { return false };
    let is_number = |cell: &str| number::parse(cell).is_some();
    let is_heading = |(upper, (lower, heading)): (&str, (&str, &String))| {
        !upper.is_empty() && (is_number(lower) || heading.is_empty())
    };
    second.iter().any(names_audio)
        && !first.iter().any(|cell| names_audio(cell) || is_number(cell) || cell.starts_with('#'))
        && first.iter().zip(second.iter().zip(&table.headings)).any(is_heading)
}
