//! The bytes of the recordings in Parquet files.

use std::path::{Path, PathBuf};

use cepstra_files::{Error, Result, in_file};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::ByteArrayType;

use super::errors::{damaged, guarded};
use super::file::{ParquetFile, next};

/// Reads what each [`Source::Row`](crate::Source::Row) stands for.
///
/// It holds one page of one row group, so rows are quickest in their order.
#[derive(Default)]
pub struct ParquetAudio {
    latest: Option<(PathBuf, ParquetFile)>,
    cursor: Option<Cursor>,
}

struct Cursor {
    group: usize,
    column: usize,
    row: usize,
    /// After damage, the group's later rows fail at once.
    reader: Result<ColumnReaderImpl<ByteArrayType>, String>,
}

impl ParquetAudio {
    /// The bytes in a row.
    pub fn read(&mut self, path: &Path, column: usize, row: usize) -> Result<Vec<u8>> {
        in_file(path, || guarded(|| self.try_read(path, column, row)))
    }

    fn try_read(&mut self, path: &Path, column: usize, row: usize) -> Result<Vec<u8>> {
        let (_, file) = match &mut self.latest {
            Some(latest) if latest.0 == path => latest,
            other => {
                self.cursor = None;
                other.insert((path.to_owned(), ParquetFile::open(path)?))
            }
        };
        let group = file.groups.partition_point(|rows| rows.end <= row);
        let rows = file.groups.get(group).ok_or_else(|| Error::content("there is no such row"))?;
        self.cursor.take_if(|own| (own.group, own.column) != (group, column) || own.row > row);
        let cursor = match &mut self.cursor {
            Some(cursor) => cursor,
            none => {
                let ColumnReader::ByteArrayColumnReader(reader) = file.reader(group, column)?
                else {
                    return Err(Error::content("the column holds no bytes"));
                };
                none.insert(Cursor { group, column, row: rows.start, reader: Ok(reader) })
            }
        };
        let reader = cursor.reader.as_mut().map_err(Error::content)?;
        let value = guarded(|| {
            reader.skip_records(row - cursor.row).map_err(damaged)?;
            next(reader)
        });
        cursor.row = row + 1;
        let value = value.inspect_err(|error| cursor.reader = Err(error.to_string()))?;
        Ok(value.ok_or_else(|| Error::content("the row has no audio"))?.data().to_vec())
    }
}
