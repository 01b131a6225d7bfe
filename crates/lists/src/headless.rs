//! Lists with no header: plain ones, fairseq's, and those with text after the name, as LJSpeech's.

use cepstra_files::{Error, Result, require, text};

use crate::entry::Entry;
use crate::kinds::is_named_audio;
use crate::locate::Locator;
use crate::options::TimeUnit;
use crate::tables::columns::{List, no_such_column};
use crate::tables::rows::{self, DELIMITERS, Row};
use crate::tables::times::{self, Dialect, Preview};

/// The number of lines that a layout is told by.
const PREVIEW: usize = 50;
const NO_HEADER: &str = "no column names a file that exists; a manifest needs a header line with a \
    column `path`, or `Options::path_column`, and `Options::audio_root` says where the files are";

/// The folder on the first line of fairseq's list. Its other lines are `path`, a tab and a length.
pub(crate) fn fairseq_root<'a>(text: &'a str, locator: &Locator) -> Option<&'a str> {
    let mut lines = text.lines().filter(|line| !line.trim().is_empty());
    let root = text::unquote(lines.next()?.trim());
    // A header would come next after a title.
    let (name, rest) = lines.next()?.split_once('\t')?;
    let len = text::unquote(rest.split('\t').next()?.trim());
    let is_row =
        len.parse::<f64>().is_ok() || is_named_audio(name.trim(), true) && locator.is_folder(root);
    let is_name = root.contains('\t') || root.starts_with('#') || is_named_audio(root, true);
    (is_row && !is_name).then_some(root)
}

pub(crate) fn read_fairseq(text: &str, root: &str, list: &mut List) {
    if list.options.audio_root.is_none() {
        list.locator = list.locator.clone().within(root);
    }
    for (number, line) in text::all_lines(text).skip(1) {
        add_name(number, line.split('\t').next().unwrap_or_default().trim(), list);
    }
}

pub(crate) fn read(text: &str, list: &mut List) -> Result<()> {
    let is_split = |line: &&str| line.contains(DELIMITERS);
    let lines = || text::lines(text).map(|(_, line)| line);
    let split: Vec<&str> = lines().filter(is_split).take(PREVIEW).collect();
    let is_name = |line: &str| list.locator.is_found(text::unquote(line));
    if let Some(heading) = &list.options.path_column {
        let first = [lines().next().unwrap_or_default().to_owned()];
        let number: usize = heading.parse().unwrap_or(0);
        let path = number.checked_sub(1).ok_or_else(|| no_such_column(heading, &first))?;
        let guess = || Shape {
            delimiter: likeliest_delimiter(&first[0]),
            path,
            locator: list.locator.clone(),
        };
        return Shape::find(&split, &[path], &list.locator).unwrap_or_else(guess).read(text, list);
    }
    if !split.iter().any(|line| is_name(line)) {
        if let Some(shape) = Shape::find(&split, &[0, 1, 2, 3], &list.locator) {
            return shape.read(text, list);
        }
        let starts_split = lines().next().as_ref().is_some_and(is_split);
        require!(!starts_split || lines().any(is_name), "{NO_HEADER}");
    }
    read_plain(text, list);
    Ok(())
}

/// One name on each line. This layout is our own, and has comments.
fn read_plain(text: &str, list: &mut List) {
    let mut comments = 0;
    for (number, line) in text::all_lines(text) {
        if line.starts_with('#') && !list.locator.is_found(line) {
            comments += 1;
            continue;
        }
        add_name(number, line, list);
    }
    if comments > 0 {
        list.listing
            .note(format!("lines that start with # and name no file are comments: {comments}"));
    }
}

fn add_name(line: usize, name: &str, list: &mut List) {
    let name = text::check_name(text::unquote(name));
    list.add(line, name.map(|name| Entry::new(list.locator.source(name))));
}

fn likeliest_delimiter(line: &str) -> char {
    ['|', '\t', ';'].into_iter().find(|&delimiter| line.contains(delimiter)).unwrap_or(',')
}

/// How the lines split, and which part names the audio.
struct Shape {
    delimiter: char,
    path: usize,
    locator: Locator,
}

impl Shape {
    /// The first way in which one of `lines` names a file that exists.
    fn find(lines: &[&str], columns: &[usize], locator: &Locator) -> Option<Self> {
        let in_wavs = locator.clone().preferring("wavs");
        let with_wav = |mut locator: Locator| {
            locator.extension = ".wav";
            locator
        };
        let locators =
            [locator.clone(), with_wav(in_wavs.clone()), in_wavs, with_wav(locator.clone())];
        for locator in locators {
            for &path in columns {
                let works = |&delimiter: &char| {
                    let mut rows = lines.iter().map(|line| cells(line, delimiter));
                    rows.any(|row| row.len() > path.max(1) && locator.is_found(&row[path]))
                };
                if let Some(delimiter) = DELIMITERS.into_iter().rev().find(works) {
                    return Some(Self { delimiter, path, locator });
                }
            }
        }
        None
    }

    fn read(self, text: &str, list: &mut List) -> Result<()> {
        let rows =
            (1..).zip(text.lines()).map(|(number, line)| (number, cells(line, self.delimiter)));
        let rows = rows.filter(|(_, row)| row.iter().any(|cell| !cell.is_empty()));
        let preview = rows::preview(rows.clone().map(|(_, row)| row));
        let count = preview.iter().map(Vec::len).max().unwrap_or(0);
        let numbers: Vec<String> = (1..=count).map(|number| number.to_string()).collect();
        let options = list.options;
        let is_told = options.time_unit == Some(TimeUnit::None)
            || [&options.start_column, &options.end_column, &options.duration_column]
                .iter()
                .any(|column| column.is_some());
        if let Some(first) = (1..count).find(|&second| !is_told && are_times(&preview, second - 1))
        {
            return Err(Error::content(format_args!(
                "columns {first} and {0} look like times; pass `Options::start_column = {first}`, \
                 `Options::end_column = {0}` \
                 and `Options::time_unit`, or `Options::time_unit = none` for whole recordings",
                first + 1
            )));
        }
        let table = Preview { headings: &numbers, rows: &preview };
        let columns = list.columns(&table, self.path, Dialect::Unknown)?;
        list.locator = self.locator;
        rows.for_each(|(line, row)| list.add_row(line, &columns, &row));
        Ok(())
    }
}

/// Each line is one row. A quote that it does not close is part of a transcript.
fn cells(line: &str, delimiter: char) -> Row<'_> {
    rows::split(line, delimiter)
        .unwrap_or_else(|| line.split(delimiter).map(|cell| cell.trim().into()).collect())
}

/// Whether this column and the next hold numbers that rise, or that have fractions.
fn are_times(rows: &[Vec<String>], column: usize) -> bool {
    let pair = |row: &Vec<String>| {
        Some((times::parse(row.get(column)?)?, times::parse(row.get(column + 1)?)?))
    };
    let pairs: Vec<(f64, f64)> = rows.iter().filter_map(pair).collect();
    let rising = pairs.iter().filter(|(first, second)| first < second).count();
    let has_fractions = pairs
        .iter()
        .any(|(first, second)| first.fract() + second.fract() != 0.0 && first != second);
    2 * pairs.len() >= rows.len() && (has_fractions || 2 * rising >= rows.len())
}
