//! Features as text.

use cepstra_features::Features;

use crate::error::require;
use crate::{Error, Result, text};

/// Lines of numbers, separated by semicolons or tabs if there are any, else by commas or spaces.
pub(super) fn read(text: &str) -> Result<Features<f64>> {
    let (mut values, mut values_per_frame) = (Vec::new(), None);
    for (number, line) in text::all_lines(text).filter(|(_, line)| !is_comment(line)) {
        let mark = [';', '\t'].into_iter().find(|&mark| line.contains(mark)).unwrap_or(',');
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

/// NumPy starts a header with `#`. So does a spreadsheet's `#N/A` or `#DIV/0!`, which is a cell.
fn is_comment(line: &str) -> bool {
    let Some(rest) = line.strip_prefix('#') else { return false };
    let first_cell = rest.split([',', ';', '\t']).next().unwrap_or_default();
    rest.is_empty() || rest.starts_with(' ') || first_cell.contains(char::is_lowercase)
}
