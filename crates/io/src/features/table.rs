//! Features as text.

use cepstra_features::Features;
use cepstra_files::{Error, Result, require, text};

/// A header that starts with this stands over a column of times, which are not features.
pub(super) const TIME_HEADING: &str = "time";

/// Lines of numbers, separated by semicolons or tabs if there are any, else by commas or spaces.
pub(super) fn read(text: &str) -> Result<Features<f64>> {
    let mut lines = text::all_lines(text).filter(|(_, line)| !is_comment(line)).peekable();
    let mut values = Vec::new();
    let mut values_per_frame = lines.peek().and_then(|(_, line)| numbered_columns(line));
    let mut has_index = false;
    if let Some(count) = values_per_frame {
        lines.next();
        has_index = lines.peek().is_some_and(|(_, line)| cells(line).count() == count + 1);
    } else if let Some((_, header)) = lines.next_if(|(_, line)| has_times(line)) {
        values_per_frame = Some(cells(header).count() - 1);
        has_index = true;
    }
    for (number, line) in lines {
        let mark = mark(line);
        let line = if has_index { line.split_once(mark).unwrap_or_default().1 } else { line };
        let separators = if mark == ',' { [',', ' '] } else { [';', '\t'] };
        // Spreadsheets pad lines with empty cells at the end; one elsewhere is a missing value.
        let cells = line.trim_end_matches([mark, ' ']);
        require!(
            cells.is_empty() || cells.split(mark).all(|cell| !cell.trim().is_empty()),
            "line {number} has an empty cell"
        );
        let before = values.len();
        for field in line.split(separators).map(str::trim).filter(|field| !field.is_empty()) {
            let shown = || field.chars().take(40).collect::<String>();
            values.push(text::unquote(field).parse().map_err(|_| {
                Error::at_line(number, format_args!("{:?} is not a number", shown()))
            })?);
        }
        let count = values.len() - before;
        if count > 0 {
            let expected = *values_per_frame.get_or_insert(count);
            require!(
                count == expected,
                "line {number} has {count} values, and those before it {expected}"
            );
        }
    }
    Ok(Features::new(values, values_per_frame.unwrap_or(1))?)
}

fn mark(line: &str) -> char {
    [';', '\t'].into_iter().find(|&mark| line.contains(mark)).unwrap_or(',')
}

/// The cells from the first to the last that holds something.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.trim_matches([mark(line), ' ']).split(mark(line)).map(str::trim)
}

fn has_times(header: &str) -> bool {
    cells(header).count() > 1 && cells(header).next().map(text::unquote) == Some(TIME_HEADING)
}

/// The number of columns, if this is the header 0,1,2,… that pandas writes. An index has no name.
fn numbered_columns(line: &str) -> Option<usize> {
    /// Fewer such cells may be a frame.
    const FEWEST: usize = 5;
    let count = cells(line).count();
    let is_header = count >= FEWEST && cells(line).zip(0..).all(|(cell, i)| cell == i.to_string());
    is_header.then_some(count)
}

/// NumPy starts a header with `#`. So does a spreadsheet's `#N/A` or `#DIV/0!`, which is a cell.
fn is_comment(line: &str) -> bool {
    let Some(rest) = line.strip_prefix('#') else { return false };
    let first_cell = rest.split([',', ';', '\t']).next().unwrap_or_default();
    rest.is_empty() || rest.starts_with(' ') || first_cell.contains(char::is_lowercase)
}
