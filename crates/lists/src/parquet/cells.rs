//! A Parquet file's numbers and strings, as a table of text.

use cepstra_files::{Result, swelling};
use parquet::basic::{ConvertedType, LogicalType, Type};
use parquet::column::reader::ColumnReader;
use parquet::schema::types::ColumnDescriptor;
use serde_json::Value;

use super::file::{ParquetFile, next};
use crate::tables::{Line, Row, Table};

pub(super) fn is_binary(column: &ColumnDescriptor) -> bool {
    column.physical_type() == Type::BYTE_ARRAY
        && column.converted_type() == ConvertedType::NONE
        && column.logical_type_ref().is_none()
        && column.max_rep_level() == 0
}

/// A struct's parts have headings such as `audio.path`. A list has only the names of its parts,
/// which show whether it holds segments.
pub(super) fn table(file: &ParquetFile) -> Result<Table> {
    let all = file.columns().iter().enumerate().filter(|own| !is_binary(own.1));
    let (plain, lists): (Vec<_>, Vec<_>) = all.partition(|own| own.1.max_rep_level() == 0);
    let mut table = Table::default();
    table.headings.extend(plain.iter().map(|own| own.1.path().string()));
    table.headings.extend(lists.iter().map(|own| own.1.path().parts()[0].clone()));
    let of_lists: Vec<String> = lists.iter().map(|own| format!("[\"{}\"]", own.1.name())).collect();

    let mut text_len = 0;
    for (group, rows) in file.groups.iter().enumerate() {
        let readers = plain.iter().map(|own| file.reader(group, own.0));
        let mut readers: Vec<ColumnReader> = readers.collect::<Result<_>>()?;
        for number in rows.clone() {
            let mut row = Row::new();
            for (reader, (_, column)) in readers.iter_mut().zip(&plain) {
                let classes = &file.feature(column.name())["names"];
                row.push_field(next_text(reader, column, classes)?.unwrap_or_default().trim());
            }
            row.extend(&of_lists);
            // A dictionary may give every row one long string.
            text_len += (row.as_slice().len() + 8 * row.len()) as u64;
            swelling::check("Parquet", file.len, text_len)?;
            table.lines.push((number, Line::Cells(row)));
        }
    }
    Ok(table)
}

/// `classes` are the names that a `ClassLabel` has for its numbers.
fn next_text(
    reader: &mut ColumnReader,
    column: &ColumnDescriptor,
    classes: &Value,
) -> Result<Option<String>> {
    let whole = |number: i64| match (classes[number as usize].as_str(), column.logical_type_ref()) {
        (Some(name), _) => name.to_owned(),
        (None, None | Some(LogicalType::Integer { .. })) => number.to_string(),
        // A decimal, a date or a time is not the number that is stored.
        (None, Some(_)) => format!("{number} (as stored)"),
    };
    Ok(match reader {
        ColumnReader::BoolColumnReader(own) => next(own)?.map(|value| value.to_string()),
        ColumnReader::Int32ColumnReader(own) => next(own)?.map(|value| whole(value.into())),
        ColumnReader::Int64ColumnReader(own) => next(own)?.map(whole),
        // pandas stores a missing number as NaN.
        ColumnReader::FloatColumnReader(own) => {
            next(own)?.filter(|value| !value.is_nan()).map(|value| value.to_string())
        }
        ColumnReader::DoubleColumnReader(own) => {
            next(own)?.filter(|value| !value.is_nan()).map(|value| value.to_string())
        }
        ColumnReader::ByteArrayColumnReader(own) => {
            next(own)?.map(|value| String::from_utf8_lossy(value.data()).into_owned())
        }
        _ => Some(format!("({})", column.physical_type())),
    })
}
