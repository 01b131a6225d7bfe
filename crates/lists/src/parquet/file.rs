//! An open Parquet file, and readers of its columns.

use std::collections::HashSet;
use std::fs::File;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use cepstra_files::{Error, Result, swelling};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};
use parquet::schema::types::ColumnDescPtr;
use serde_json::Value;

use super::errors::damaged;
use super::pages::Pages;

/// What a row takes in memory, for the limit on swelling.
const ROW_BYTES: u64 = 256;

pub(super) struct ParquetFile {
    file: Arc<File>,
    pub len: u64,
    metadata: ParquetMetaData,
    /// The rows of each row group.
    pub groups: Vec<Range<usize>>,
    /// What `datasets` says of each column.
    features: Value,
}

impl ParquetFile {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path)?;
        let len = file.metadata()?.len();
        let metadata = ParquetMetaDataReader::new().parse_and_finish(&file).map_err(damaged)?;
        let mut groups: Vec<Range<usize>> = Vec::new();
        let mut unpacked: u64 = 0;
        for group in metadata.row_groups() {
            let rows = group.num_rows() as u64;
            let sizes = group.columns().iter().map(|chunk| chunk.uncompressed_size() as u64);
            unpacked =
                sizes.chain([rows.saturating_mul(ROW_BYTES)]).fold(unpacked, u64::saturating_add);
            swelling::check("Parquet", len, unpacked)?;
            let start = groups.last().map_or(0, |last| last.end);
            groups.push(start..start + rows as usize);
        }
        let mut pairs = metadata.file_metadata().key_value_metadata().into_iter().flatten();
        let own = pairs.find(|pair| pair.key == "huggingface").and_then(|pair| pair.value.as_ref());
        let mut own: Value =
            own.and_then(|text| serde_json::from_str(text).ok()).unwrap_or_default();
        let features = own.pointer_mut("/info/features").map(Value::take).unwrap_or_default();
        Ok(Self { file: file.into(), len, metadata, groups, features })
    }

    /// Those that hold values.
    pub fn columns(&self) -> &[ColumnDescPtr] {
        self.metadata.file_metadata().schema_descr().columns()
    }

    /// Null for a column of which `datasets` says nothing.
    pub fn feature(&self, name: &str) -> &Value {
        &self.features[name]
    }

    pub fn reader(&self, group: usize, column: usize) -> Result<ColumnReader> {
        let chunk = self.metadata.row_group(group).columns().get(column);
        let chunk =
            chunk.ok_or_else(|| Error::content(format_args!("there is no column {column}")))?;
        let pages = Pages::new(Arc::clone(&self.file), self.len, chunk, self.groups[group].len())?;
        Ok(get_column_reader(chunk.column_descr_ptr(), Box::new(pages)))
    }

    /// The rows that are null in a column of bytes. Its audio is read only if some row is.
    pub fn nulls(&self, column: usize) -> Result<HashSet<usize>> {
        let mut nulls = HashSet::new();
        for (group, rows) in self.groups.iter().enumerate() {
            let chunk = self.metadata.row_group(group).column(column);
            let is_large = chunk.uncompressed_size() as u64 > ROW_BYTES * rows.len() as u64;
            let count = chunk.statistics().and_then(|own| own.null_count_opt());
            if count.map_or(!is_large, |count| count > 0)
                && let ColumnReader::ByteArrayColumnReader(mut reader) =
                    self.reader(group, column)?
            {
                // A damaged page fails its rows when they are read.
                let values = rows.clone().map_while(|row| Some((row, next(&mut reader).ok()?)));
                nulls.extend(values.filter(|own| own.1.is_none()).map(|own| own.0));
            }
        }
        Ok(nulls)
    }
}

/// The value in the next row of a column that is no list. None if it is null.
pub(super) fn next<T: DataType>(reader: &mut ColumnReaderImpl<T>) -> Result<Option<T::T>> {
    let mut values = Vec::with_capacity(1);
    match reader.read_records(1, Some(&mut Vec::new()), None, &mut values).map_err(damaged)? {
        (0, ..) => Err(damaged(ParquetError::EOF("a column ends early".into()))),
        _ => Ok(values.pop()),
    }
}
