//! Lists with no header: plain ones, fairseq's, and those with text after the name, as LJSpeech's.

use cepstra_files::{Error, Result, text};

use crate::entry::Entry;
use crate::list::List;
use crate::tables::layout::GENERAL;
use crate::tables::rows::{self, DELIMITERS, names_audio};
use crate::tables::{Line, Row, Table, cell, entries, headings};

/// The number of lines that a layout is told by.
const PREVIEW: usize = 50;
const NO_HEADER: &str = "no column names a file that exists; a manifest needs a header line with a \
    column `path`, or `Options::path_column`, and `Options::audio_root` says where the files are";

/// The folder on the first line of fairseq's list. Its other lines are `path`, a tab and a length.
pub(crate) fn fairseq_root(text: &str) -> Option<&str> {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let root = text::unquote(lines.next()?.trim());
    let (name, rest) = lines.next()?.split_once('\t')?;
    let len = text::unquote(rest.split('\t').next()?.trim());
    let is_row = len.parse::<u64>().is_ok()
        || names_audio(name) && len.starts_with(|first: char| first.is_ascii_digit());
    let is_name = root.contains('\t') || root.starts_with('#') || names_audio(root);
    (is_row && !is_name).then_some(root)
}

pub(crate) fn read_fairseq(text: &str, root: &str, list: &mut List) {
    if list.options.audio_root.is_none() {
        list.locator.keep_within(root);
    }
    for (number, line) in text::all_lines(text).skip(1) {
        let source = list.locator.source_in(line.split('\t').next().map(str::trim), "");
        list.add(number, source.map(Entry::new));
    }
}

/// The path is the first field that is named like a recording. If there is none, the first field
/// is a name as LJSpeech has them.
pub(crate) fn read(text: &str, list: &mut List) -> Result<()> {
    let lines = text::lines(text).map(|(_, line)| line).take(PREVIEW);
    let has_fields = |line: &&str| line.contains(DELIMITERS.map(char::from));
    let split: Vec<&str> = lines.clone().filter(has_fields).collect();
    // A file's own name may have a comma in it.
    let has_whole_name = split.iter().any(|line| list.locator.is_found(text::unquote(line)));
    if list.options.path_column.is_none()
        && (2 * split.len() < lines.count().max(1) || has_whole_name)
    {
        read_plain(text, list);
        return Ok(());
    }
    let audio_field = |delimiter| {
        let field = |line: &&str| rows::split(line, delimiter).filter(|row| row.len() > 1);
        let position = |row: Row| row.iter().position(names_audio);
        let mut positions = split.iter().filter_map(field).filter_map(position);
        // A transcript may end as a name does, but few of them.
        let first = positions.next().filter(|_| 4 * (positions.count() + 1) >= split.len())?;
        Some((delimiter, first))
    };
    let named = DELIMITERS.into_iter().filter_map(audio_field).min_by_key(|&(delimiter, field)| {
        // In `a.wav,see b.wav|c`, the earlier separator is the one that sets off a name.
        let len = |line: &&str| rows::split(line, delimiter)?.get(field).map(str::len);
        split.iter().find_map(len)
    });
    let is_used = |&delimiter: &u8| split.iter().all(|line| line.contains(char::from(delimiter)));
    let delimiter = named.map(|own| own.0).or(DELIMITERS.into_iter().find(is_used)).unwrap_or(b',');
    let table = table(text, delimiter);
    let path = match table.chosen(&list.options.path_column) {
        Err(_) => return Err(no_such_heading(text, list)),
        Ok(chosen) => chosen.or(named.map(|own| own.1)).unwrap_or(0),
    };
    if named.is_some() && list.options.path_column.is_none() {
        check_is_headless(&table, path)?;
    }

    let names = || table.values(path).take(PREVIEW);
    if names().any(|name| list.locator.is_found(name)) {
        return entries::read_with_path(table, GENERAL, path, "", list);
    }
    list.locator.prefer("wavs");
    let extension = if names().any(names_audio) { "" } else { ".wav" };
    let is_found = |name: &str| list.locator.is_found(&format!("{name}{extension}"));
    if !(extension.is_empty() || names().any(is_found)) {
        let has_names = |&column: &usize| {
            table
                .values(column)
                .take(PREVIEW)
                .any(|own| is_found(own) || list.locator.is_found(own))
        };
        return Err(Error::content(match (0..table.headings.len().min(PREVIEW)).find(has_names) {
            Some(own) => {
                format!("field {0} has the names; pass `Options::path_column = {0}`", own + 1)
            }
            None => NO_HEADER.into(),
        }));
    }
    entries::read_with_path(table, GENERAL, path, extension, list)
}

/// Each line is one row, and the columns are numbered from 1.
pub(crate) fn table(text: &str, delimiter: u8) -> Table {
    let row = |(number, line)| Some((number, Line::Cells(rows::split(line, delimiter)?)));
    // Excel is told the separator by a line such as `sep=;`.
    let lines = (1..).zip(text.lines()).filter(|(_, line): &(_, &str)| !line.starts_with("sep="));
    let lines = lines.filter_map(row).collect();
    let mut table = Table { lines, headings: Vec::new(), delimiter: Some(delimiter) };
    let count = table.rows().map(Row::len).max().unwrap_or(0);
    table.headings = (1..=count).map(|number| number.to_string()).collect();
    table
}

/// A header that we do not know may have times under it.
fn check_is_headless(table: &Table, path: usize) -> Result<()> {
    let mut rows = table.rows().take(PREVIEW);
    let above = rows.clone().take_while(|row| !row.iter().any(names_audio)).last();
    let width = rows.find(|row| row.iter().any(names_audio)).map(Row::len);
    let is_title = |row: &Row| row[0].starts_with('#') || row.iter().skip(1).all(str::is_empty);
    let header = above.filter(|row| Some(row.len()) == width && !is_title(row));
    match header.and_then(|row| cell(row, Some(path))) {
        Some(heading) => Err(Error::content(format_args!(
            "the header has no column such as `path`; pass `Options::path_column = {:.60}`",
            headings::as_argument(heading)
        ))),
        None => Ok(()),
    }
}

fn no_such_heading(text: &str, list: &List) -> Error {
    let heading = list.options.path_column.as_deref().unwrap_or_default();
    let first = text::lines(text).next().unwrap_or_default().1;
    Error::content(format_args!("there is no column `{heading}` among {first:.200}"))
}

/// One name on each line. This layout is our own, and has comments.
fn read_plain(text: &str, list: &mut List) {
    let mut comments = 0;
    for (number, line) in text::all_lines(text) {
        if line.starts_with('#') && !list.locator.is_found(line) {
            comments += 1;
            continue;
        }
        list.add(number, list.locator.source_in(Some(line), "").map(Entry::new));
    }
    if comments > 0 {
        list.listing
            .note(format!("lines that start with # and name no file are comments: {comments}"));
    }
}
