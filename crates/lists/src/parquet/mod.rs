//! Parquet files: tables of paths, and the audio that Hugging Face's `datasets` stores in them.
//!
//! Listing a file reads all but its audio. [`ParquetAudio`] reads that later, a page at a time.

mod audio;
mod cells;
mod counts;
mod errors;
mod file;
mod pages;

use std::collections::HashSet;
use std::path::{Component, Path};

use cepstra_files::{Error, Result, in_file};
use serde_json::Value;

pub use self::audio::ParquetAudio;
use self::errors::guarded;
use self::file::ParquetFile;
use crate::entry::Source;
use crate::list::List;
use crate::options::ListOptions;
use crate::tables::columns::Columns;
use crate::tables::layout::{self, GENERAL, HUGGING_FACE};
use crate::tables::{cell, entries, headings};

/// Whether a Parquet file seems to have recordings in it, and not only their paths.
pub fn holds_audio(path: &Path, options: &ListOptions) -> Result<bool> {
    let check = || {
        let file = ParquetFile::open(path)?;
        Ok(!audio_columns(&file, options).is_empty() || advice(&file).is_some())
    };
    in_file(path, || guarded(check))
}

pub(crate) fn read(list: &mut List) -> Result<()> {
    list.unit = "row";
    let file = guarded(|| ParquetFile::open(list.path))?;
    let table = guarded(|| cells::table(&file))?;
    let (name, column) = match &audio_columns(&file, list.options)[..] {
        [] => {
            return match advice(&file).filter(|_| list.options.path_column.is_none()) {
                Some(advice) => Err(Error::content(advice)),
                None => entries::read_table(table, list),
            };
        }
        [only] => only.clone(),
        [(first, _), (second, _), ..] => {
            return Err(Error::content(format_args!(
                "`{first}` and `{second}` both hold audio; choose with `Options::path_column`"
            )));
        }
    };
    let feature = file.feature(&name);
    let path = table.usual(&[&format!("{name}.path")]);
    let layout = if path.is_some() { HUGGING_FACE } else { GENERAL };
    let columns = Columns::find(&table, layout, None, list)?;
    // Where the bytes are null, `datasets` reads the path.
    let absent = if path.is_some() { guarded(|| file.nulls(column))? } else { HashSet::new() };
    let stem = |row| Path::new(cell(row, path)?.rsplit(['/', '\\']).next()?).file_stem()?.to_str();
    let has_ids = list.options.id_column.is_some()
        || are_names(table.rows().map(|row| cell(row, columns.id)));
    let has_stems = !has_ids && are_names(table.rows().map(stem));
    let sample_rate = feature["sampling_rate"].as_u64().and_then(|rate| rate.try_into().ok());

    for (row, cells) in table.rows().enumerate() {
        let source = match absent.contains(&row) {
            true => list.locator.source_in(cell(cells, path), ""),
            false => Ok(Source::Row { file: list.path.to_owned(), column, row }),
        };
        let mut entry = columns.entry(row, cells, source, list);
        entry.sample_rate = sample_rate.or(entry.sample_rate);
        if !has_ids {
            entry.id = stem(cells).filter(|_| has_stems).map(str::to_owned);
        }
        list.listing.entries.push(entry);
    }
    Ok(())
}

/// The name and the place of each column that has the bytes of recordings.
fn audio_columns(file: &ParquetFile, options: &ListOptions) -> Vec<(String, usize)> {
    let is_audio =
        |name: &str, is_struct: bool| match (&options.path_column, &file.feature(name)["_type"]) {
            (Some(chosen), _) => headings::plain(chosen) == headings::plain(name),
            // An image has `bytes` and `path` too.
            (None, Value::String(kind)) if is_struct => kind == "Audio",
            (None, _) => is_struct || layout::names_paths(&[name.to_owned()], options),
        };
    let columns = file.columns().iter().enumerate().filter(|own| cells::is_binary(own.1));
    let audio = columns.filter_map(|(index, column)| match column.path().parts() {
        [name] if is_audio(name, false) => Some((name.clone(), index)),
        [name, part] if part == "bytes" && is_audio(name, true) => Some((name.clone(), index)),
        _ => None,
    });
    audio.collect()
}

/// What to do about a column that may have recordings, in a file that is not known to have any.
fn advice(file: &ParquetFile) -> Option<String> {
    file.columns().iter().find_map(|column| match column.path().parts() {
        [name] if cells::is_binary(column) => Some(format!(
            "`{name}` has bytes; pass `Options::path_column = {}` if they are recordings, or else \
             name the column of paths",
            headings::as_argument(name)
        )),
        [name, part, ..] if part == "array" => Some(format!(
            "`{name}` has samples as numbers, which are not read; cast it to `Audio` in `datasets`, \
             and write the file again"
        )),
        _ => None,
    })
}

/// Whether each row has one, all differ, and all stay inside a folder.
fn are_names<'a>(mut names: impl Iterator<Item = Option<&'a str>>) -> bool {
    let mut seen = HashSet::new();
    let is_plain = |name: &str| {
        name.len() < 200
            && Path::new(name).components().all(|own| matches!(own, Component::Normal(_)))
    };
    names.all(|name| name.is_some_and(|name| is_plain(name) && seen.insert(name)))
}
