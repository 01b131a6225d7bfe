use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use cepstra_features::Features;
use cepstra_files::bytes::Order;
use cepstra_files::{Error, Result, in_file, text};

use super::index::{ArchiveIndex, is_script};
use super::signs::archive_format;
use super::{ArkReader, Format, HtkHeader, Precision, StoredFeatures, htk, npy, npy_header, table};

/// The content of a feature file.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FeatureFile {
    /// The format that was found. A script counts as [`Format::Ark`].
    pub format: Format,
    /// The utterances. Only archives have more than one.
    pub utterances: Vec<StoredFeatures>,
    /// The header of an HTK file.
    pub htk: Option<HtkHeader>,
}

/// Reads a whole feature file, whose format is found by content, or all that a Kaldi `.scp`
/// points to. For a large archive use [`FeatureReader`].
///
/// A Sphinx file does not say how many values its frames have: they are taken to have 13 if the
/// count allows, and otherwise one. [`Features::new`] gives the values another shape.
///
/// Each utterance is frames × values in `f64`, whatever the file's precision. A file that was
/// written as values × frames is not turned back.
///
/// # Errors
///
/// The error names the file. Its [`innermost`](Error::innermost) cause is [`Error::Io`] if a file
/// cannot be read, and [`Error::Content`] if it is damaged or in no known format.
///
/// # Examples
///
/// ```
/// use cepstra_io::Format;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("feats.txt");
/// std::fs::write(&path, "yes [\n 1 2\n 3 4 ]\nno [\n 5 6 ]\n")?;
///
/// let file = cepstra_io::read_features(&path)?;
/// assert_eq!(file.format, Format::ArkText);
/// assert_eq!(file.utterances.len(), 2);
/// assert_eq!(file.utterances[0].key, "yes");
/// assert_eq!(file.utterances[0].features[1], [3.0, 4.0]);
/// # Ok::<(), cepstra_io::Error>(())
/// ```
pub fn read_features(path: impl AsRef<Path>) -> Result<FeatureFile> {
    let reader = FeatureReader::open(path)?;
    Ok(FeatureFile {
        format: reader.format,
        htk: reader.htk,
        utterances: reader.collect::<Result<_>>()?,
    })
}

/// Gives what [`read_features`] does, one utterance at a time.
pub struct FeatureReader {
    format: Format,
    htk: Option<HtkHeader>,
    utterances: Box<dyn Iterator<Item = Result<StoredFeatures>> + Send + Sync>,
}

impl FeatureReader {
    /// Opens a feature file or a script.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref().to_owned();
        let mut reader = in_file(&path, || Self::of_any_format(&path))?;
        reader.utterances =
            Box::new(reader.utterances.map(move |utterance| in_file(&path, || utterance)));
        Ok(reader)
    }

    /// See [`FeatureFile::format`].
    pub fn format(&self) -> Format {
        self.format
    }

    /// The header of an HTK file.
    pub fn htk(&self) -> Option<HtkHeader> {
        self.htk
    }

    fn of_any_format(path: &Path) -> Result<Self> {
        if is_script(path) {
            let index = ArchiveIndex::of_script(path)?;
            let count = index.keys().len();
            let utterances = Box::new((0..count).map(move |i| index.entry(i)));
            return Ok(Self { format: Format::Ark, htk: None, utterances });
        }
        let mut file = BufReader::new(File::open(path)?);
        if let Some(format) = archive_format(file.fill_buf()?) {
            return Ok(Self { format, htk: None, utterances: Box::new(ArkReader::new(file)) });
        }
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        let FeatureFile { format, utterances, htk } = FeatureFile::parse(&bytes)?;
        Ok(Self { format, htk, utterances: Box::new(utterances.into_iter().map(Ok)) })
    }
}

impl Iterator for FeatureReader {
    type Item = Result<StoredFeatures>;

    fn next(&mut self) -> Option<Self::Item> {
        self.utterances.next()
    }
}

impl fmt::Debug for FeatureReader {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "FeatureReader({})", self.format)
    }
}

impl FeatureFile {
    /// [`read_features`] for a file that is in memory.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let single = |format, features, precision| Self {
            format,
            utterances: vec![StoredFeatures::new(features, precision)],
            htk: None,
        };
        if bytes.starts_with(npy_header::SIGNATURE) {
            let (features, precision) = npy::read(bytes)?;
            return Ok(single(Format::Npy, features, precision));
        }
        if let Some(format) = archive_format(bytes) {
            let utterances = ArkReader::new(bytes).collect::<Result<_>>()?;
            return Ok(Self { format, utterances, htk: None });
        }
        if let Some((header, features)) = htk::read(bytes) {
            return Ok(Self { htk: Some(header), ..single(Format::Htk, features, Precision::F32) });
        }
        if let Some(order) = [Order::Little, Order::Big]
            .into_iter()
            .find(|order| 4 + 4 * order.number(bytes, 0, 4) == bytes.len() as u64)
        {
            let values: Vec<f64> = order.floats(&bytes[4..]).collect();
            let values_per_frame = if values.len().is_multiple_of(13) { 13 } else { 1 };
            return Ok(single(
                Format::Mfc,
                Features::new(values, values_per_frame)?,
                Precision::F32,
            ));
        }
        let text = text::decode(bytes).map_err(|_| {
            Error::content("this is no feature format that cepstra knows, or it is cut short")
        })?;
        Ok(single(Format::Csv, table::read(&text)?, Precision::F64))
    }
}
