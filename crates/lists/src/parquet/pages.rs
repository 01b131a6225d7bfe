//! The pages of a column, unpacked.
//!
//! The `parquet` crate would unpack them itself, but to any size that a page claims, and with a C
//! library for Zstandard.

use std::fs::File;
use std::io::{self, Read};
use std::sync::Arc;

use cepstra_files::{require, swelling};
use parquet::basic::Compression;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;

use super::counts;
use super::errors::damaged;

pub(super) struct Pages {
    packed: SerializedPageReader<File>,
    compression: Compression,
    rows: usize,
    may_be_null: bool,
    /// The bytes that the remaining pages may unpack to.
    allowance: u64,
}

impl Pages {
    pub fn new(
        file: Arc<File>,
        file_len: u64,
        chunk: &ColumnChunkMetaData,
        rows: usize,
    ) -> cepstra_files::Result<Self> {
        let start = chunk.dictionary_page_offset().unwrap_or(chunk.data_page_offset()) as u64;
        let len = chunk.compressed_size() as u64;
        require!(start.saturating_add(len) <= file_len, "the Parquet file is damaged or cut short");
        let as_stored = chunk.clone().into_builder().set_compression(Compression::UNCOMPRESSED);
        let packed =
            as_stored.build().and_then(|own| SerializedPageReader::new(file, &own, rows, None));
        // The stated sizes of all columns have been held to the limit.
        let allowance = (chunk.uncompressed_size() as u64).max(swelling::RATIO * len);
        Ok(Self {
            packed: packed.map_err(damaged)?,
            compression: chunk.compression(),
            rows,
            may_be_null: chunk.column_descr().max_def_level() > 0,
            allowance,
        })
    }

    /// Appends the content of `packed`.
    fn unpack(&mut self, packed: &[u8], output: &mut Vec<u8>) -> Result<()> {
        let start = output.len();
        let most = self.allowance.saturating_add(1);
        let swells = || ParquetError::General("a page swells past its stated size".into());
        match self.compression {
            _ if packed.is_empty() => {}
            Compression::SNAPPY => {
                let len = snap::raw::decompress_len(packed).map_err(io::Error::from)?;
                if len as u64 > self.allowance {
                    return Err(swells());
                }
                output.resize(start + len, 0);
                let mut decoder = snap::raw::Decoder::new();
                decoder.decompress(packed, &mut output[start..]).map_err(io::Error::from)?;
            }
            Compression::ZSTD(_) => {
                let decoder = ruzstd::decoding::StreamingDecoder::new(packed);
                decoder.map_err(io::Error::other)?.take(most).read_to_end(output)?;
            }
            Compression::GZIP(_) => {
                flate2::bufread::MultiGzDecoder::new(packed).take(most).read_to_end(output)?;
            }
            other => {
                let name = other.to_string();
                return Err(ParquetError::NYI(name.split('(').next().unwrap_or_default().into()));
            }
        }
        self.allowance =
            self.allowance.checked_sub((output.len() - start) as u64).ok_or_else(swells)?;
        Ok(())
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        let Some(mut page) = self.packed.get_next_page()? else { return Ok(None) };
        // The second version of a page leaves its levels unpacked.
        let (bytes, plain_len) = match &mut page {
            Page::DataPageV2 { buf, is_compressed: false, .. } => (buf, None),
            Page::DataPageV2 { buf, def_levels_byte_len, rep_levels_byte_len, .. } => {
                (buf, Some(*def_levels_byte_len as usize + *rep_levels_byte_len as usize))
            }
            Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } => (buf, Some(0)),
        };
        if let Some(len) = plain_len.filter(|_| self.compression != Compression::UNCOMPRESSED) {
            let (plain, packed) = bytes.split_at(len.min(bytes.len()));
            let mut unpacked = plain.to_vec();
            self.unpack(packed, &mut unpacked)?;
            *bytes = unpacked.into();
        }
        if !counts::are_possible(&page, self.rows, self.may_be_null) {
            return Err(ParquetError::General("a page counts more values than it has".into()));
        }
        Ok(Some(page))
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.packed.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.packed.skip_next_page()
    }
}

impl Iterator for Pages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
