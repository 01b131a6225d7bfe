//! Kaldi's archives: each entry is a key, a space, and a matrix in binary or as text.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use cepstra_features::Features;

use super::ark_compressed;
use crate::bytes::{Order, read_up_to};
use crate::error::{in_file, require};
use crate::{Error, Result, limits, text};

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

    fn entry(&mut self) -> Result<Option<(String, Features<f64>)>> {
        while self.reader.fill_buf()?.first().is_some_and(u8::is_ascii_whitespace) {
            self.reader.consume(1);
        }
        if self.reader.fill_buf()?.is_empty() {
            return Ok(None);
        }
        let key = word(&mut self.reader)?;
        let matrix = read_matrix(&mut self.reader)
            .map_err(|error| Error::content(format_args!("entry `{key}`: {error}")))?;
        Ok(Some((key, matrix)))
    }
}

/// Gives each key with its features, and ends after the first error.
impl<R: BufRead> Iterator for ArkReader<R> {
    type Item = Result<(String, Features<f64>)>;

    fn next(&mut self) -> Option<Self::Item> {
        let entry = if self.failed { return None } else { self.entry() };
        self.failed = entry.is_err();
        entry.transpose()
    }
}

/// Reads the entries that a script file points to, as `key path:offset`.
///
/// An archive that is not at its path is looked for beside the script.
pub fn read_script(
    path: &Path,
) -> Result<impl Iterator<Item = Result<(String, Features<f64>)>> + use<>> {
    let script = path.to_owned();
    let text = in_file(&script, || text::read_names(&script))?;
    let lines: Vec<_> =
        text::lines(&text).map(|(number, line)| (number, line.to_owned())).collect();
    Ok(lines.into_iter().map(move |(number, line)| {
        let (key, place) = line
            .split_once(char::is_whitespace)
            .ok_or_else(|| Error::at_line(number, "expected `key path:offset`"))?;
        let located = place
            .trim()
            .rsplit_once(':')
            .and_then(|(archive, offset)| Some((archive, offset.parse().ok()?)));
        let (archive, offset) = located.unwrap_or((place.trim(), 0));
        let beside = script.with_file_name(Path::new(archive).file_name().unwrap_or_default());
        let archive = if !Path::new(archive).exists() && beside.exists() {
            &beside
        } else {
            Path::new(archive)
        };
        in_file(archive, || {
            let mut file = BufReader::new(File::open(archive)?);
            file.seek(SeekFrom::Start(offset))?;
            Ok((key.to_owned(), read_matrix(&mut file)?))
        })
    }))
}

/// The text up to the next space, which is consumed.
fn word(reader: &mut impl BufRead) -> Result<String> {
    let mut bytes = Vec::new();
    reader.take(limits::HEADER_BYTES as u64).read_until(b' ', &mut bytes)?;
    require!(
        bytes.pop() == Some(b' ') && !bytes.iter().any(u8::is_ascii_control),
        "this is not a Kaldi archive, or it is cut short"
    );
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

pub(super) fn exactly(reader: &mut impl Read, len: u64) -> Result<Vec<u8>> {
    let bytes = read_up_to(reader, len)?;
    require!(bytes.len() as u64 == len, "the matrix is cut short");
    Ok(bytes)
}

/// One matrix with no key. A vector is one frame, and an empty matrix has frames of one value.
pub(crate) fn read_matrix(reader: &mut impl BufRead) -> Result<Features<f64>> {
    if reader.fill_buf()?.first() != Some(&0) {
        return text_matrix(reader);
    }
    require!(exactly(reader, 2)? == b"\0B", "this is not a Kaldi matrix");
    let kind = word(reader)?;
    let mut size = || Ok::<_, Error>(Order::Little.number(&exactly(reader, 5)?, 1, 4));
    let (rows, columns) = match kind.as_str() {
        "FM" | "DM" => (size()?, size()?),
        "FV" | "DV" => (1, size()?),
        "CM" | "CM2" | "CM3" => return ark_compressed::read(reader, &kind),
        _ => return Err(Error::content(format_args!("`{kind}` is not a kind of matrix"))),
    };
    let values = if kind.starts_with('F') {
        Order::Little.floats(&exactly(reader, (rows * columns).saturating_mul(4))?).collect()
    } else {
        exactly(reader, (rows * columns).saturating_mul(8))?
            .as_chunks()
            .0
            .iter()
            .map(|&word| f64::from_le_bytes(word))
            .collect()
    };
    Ok(Features::new(values, columns.max(1) as usize)?)
}

fn text_matrix(reader: &mut impl BufRead) -> Result<Features<f64>> {
    let mut bytes = Vec::new();
    reader.take(limits::HEADER_BYTES as u64).read_until(b'[', &mut bytes)?;
    require!(bytes.trim_ascii() == b"[", "this is not a Kaldi matrix");
    bytes.clear();
    reader.read_until(b']', &mut bytes)?;
    require!(bytes.pop() == Some(b']'), "the matrix is cut short");
    if reader.fill_buf()?.first() == Some(&b'\n') {
        reader.consume(1);
    }
    super::read::table(&String::from_utf8_lossy(&bytes))
}
