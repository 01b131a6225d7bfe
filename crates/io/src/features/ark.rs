//! Kaldi's archives: each entry is a key, a space, and a matrix in binary or as text.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

use cepstra_features::Features;
use cepstra_files::bytes::HEADER_BYTES;
use cepstra_files::bytes::{Order, exactly, read_up_to};
use cepstra_files::{Error, Result, in_file, require};

use super::{Precision, StoredFeatures, ark_compressed, table};

/// Reads the entries of a Kaldi archive one at a time: binary, text or compressed.
#[derive(Debug)]
pub struct ArkReader<R> {
    reader: R,
    failed: bool,
}

impl ArkReader<BufReader<File>> {
    /// Opens an archive.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        in_file(path.as_ref(), || Ok(Self::new(BufReader::new(File::open(&path)?))))
    }
}

impl<R: BufRead> ArkReader<R> {
    /// Reads an archive from `reader`.
    pub fn new(reader: R) -> Self {
        Self { reader, failed: false }
    }

    /// The underlying reader, which stands at the end of the latest entry.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.reader
    }

    fn key(&mut self) -> Result<Option<String>> {
        while self.reader.fill_buf()?.first().is_some_and(u8::is_ascii_whitespace) {
            self.reader.consume(1);
        }
        if self.reader.fill_buf()?.is_empty() {
            return Ok(None);
        }
        word(&mut self.reader).map(Some)
    }

    fn entry(&mut self) -> Result<Option<StoredFeatures>> {
        let Some(key) = self.key()? else { return Ok(None) };
        let matrix = read_matrix(&mut self.reader).map_err(|error| in_entry(&key, error))?;
        Ok(Some(StoredFeatures { key, ..matrix }))
    }
}

impl ArkReader<BufReader<File>> {
    /// Passes over the next entry, without reading a plain matrix. Gives its key and its end.
    pub fn skip_entry(&mut self) -> Result<Option<(String, u64)>> {
        let Some(key) = self.key()? else { return Ok(None) };
        skip_matrix(&mut self.reader).map_err(|error| in_entry(&key, error))?;
        Ok(Some((key, self.reader.stream_position()?)))
    }
}

fn in_entry(key: &str, error: Error) -> Error {
    match error {
        Error::Io(error) => io::Error::new(error.kind(), format!("entry `{key}`: {error}")).into(),
        _ => Error::content(format_args!("entry `{key}`: {error}")),
    }
}

fn skip_matrix(reader: &mut BufReader<File>) -> Result<()> {
    let header = read_up_to(reader, 15)?;
    let value_bytes = match header.split_at_checked(5) {
        Some((b"\0BFM ", sizes)) if sizes.len() == 10 => 4,
        Some((b"\0BDM ", sizes)) if sizes.len() == 10 => 8,
        _ => {
            reader.seek_relative(-(header.len() as i64))?;
            return read_matrix(reader).map(drop);
        }
    };
    let values = Order::Little.number(&header, 6, 4) * Order::Little.number(&header, 11, 4);
    let len = values.saturating_mul(value_bytes);
    let left = reader.get_ref().metadata()?.len().saturating_sub(reader.stream_position()?);
    require!(len <= left, "the matrix is cut short");
    Ok(reader.seek_relative(len as i64)?)
}

/// Gives each entry, and ends after the first error.
impl<R: BufRead> Iterator for ArkReader<R> {
    type Item = Result<StoredFeatures>;

    fn next(&mut self) -> Option<Self::Item> {
        let entry = if self.failed { return None } else { self.entry() };
        self.failed = entry.is_err();
        entry.transpose()
    }
}

/// The text up to the next space, which is consumed.
fn word(reader: &mut impl BufRead) -> Result<String> {
    let mut bytes = Vec::new();
    reader.take(HEADER_BYTES as u64).read_until(b' ', &mut bytes)?;
    require!(
        bytes.pop() == Some(b' ') && !bytes.iter().any(u8::is_ascii_control),
        "this is not a Kaldi archive, or it is cut short"
    );
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// One matrix with no key. A vector is one frame, and an empty matrix has frames of one value.
pub(crate) fn read_matrix(reader: &mut impl BufRead) -> Result<StoredFeatures> {
    if reader.fill_buf()?.first() != Some(&0) {
        return Ok(StoredFeatures::new(text_matrix(reader)?, Precision::F64));
    }
    require!(exactly(reader, 2)? == b"\0B", "this is not a Kaldi matrix");
    let kind = word(reader)?;
    let mut size = || Ok::<_, Error>(Order::Little.number(&exactly(reader, 5)?, 1, 4));
    let (rows, columns) = match kind.as_str() {
        "FM" | "DM" => (size()?, size()?),
        "FV" | "DV" => (1, size()?),
        "CM" | "CM2" | "CM3" => {
            return Ok(StoredFeatures::new(ark_compressed::read(reader, &kind)?, Precision::F32));
        }
        _ => return Err(Error::content(format_args!("`{kind}` is not a kind of matrix"))),
    };
    let precision = if kind.starts_with('F') { Precision::F32 } else { Precision::F64 };
    let values = if precision == Precision::F32 {
        Order::Little.floats(&exactly(reader, (rows * columns).saturating_mul(4))?).collect()
    } else {
        exactly(reader, (rows * columns).saturating_mul(8))?
            .as_chunks()
            .0
            .iter()
            .map(|&word| f64::from_le_bytes(word))
            .collect()
    };
    Ok(StoredFeatures::new(Features::new(values, columns.max(1) as usize)?, precision))
}

fn text_matrix(reader: &mut impl BufRead) -> Result<Features<f64>> {
    let mut bytes = Vec::new();
    reader.take(HEADER_BYTES as u64).read_until(b'[', &mut bytes)?;
    require!(bytes.trim_ascii() == b"[", "this is not a Kaldi matrix");
    bytes.clear();
    reader.read_until(b']', &mut bytes)?;
    require!(bytes.pop() == Some(b']'), "the matrix is cut short");
    if reader.fill_buf()?.first() == Some(&b'\n') {
        reader.consume(1);
    }
    table::read(&String::from_utf8_lossy(&bytes))
}
