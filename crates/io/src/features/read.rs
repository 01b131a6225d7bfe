use std::path::Path;

use cepstra_features::Features;

use super::{ArkReader, Format, HtkHeader, htk, npy};
use crate::bytes::Order;
use crate::error::{in_file, require};
use crate::{Error, Result, text};

/// The content of a feature file. Values are `f64`, which holds `f32` exactly.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct FeatureFile {
    /// The format that was found.
    pub format: Format,
    /// Each utterance's key and features. Only archives have keys, or more than one utterance.
    pub utterances: Vec<(String, Features<f64>)>,
    /// The header of an HTK file.
    pub htk: Option<HtkHeader>,
}

/// Reads a whole feature file, whose format is found by content. For a large archive use [`ArkReader`].
///
/// A Sphinx file does not say how long its frames are: they are taken to have 13 values if the
/// count allows, and otherwise one.
pub fn read_features(path: impl AsRef<Path>) -> Result<FeatureFile> {
    in_file(path.as_ref(), || FeatureFile::parse(&std::fs::read(&path)?))
}

impl FeatureFile {
    /// [`read_features`] for a file that is in memory.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let single = |format, features| Self {
            format,
            utterances: vec![(String::new(), features)],
            htk: None,
        };
        if bytes.starts_with(npy::SIGNATURE) {
            return Ok(single(Format::Npy, npy::read(bytes)?));
        }
        if let Some(format) = Format::of_archive(bytes) {
            return Ok(Self {
                format,
                utterances: ArkReader::new(bytes).collect::<Result<_>>()?,
                htk: None,
            });
        }
        if let Some((header, features)) = htk::read(bytes) {
            return Ok(Self { htk: Some(header), ..single(Format::Htk, features) });
        }
        if let Some(order) = [Order::Little, Order::Big]
            .into_iter()
            .find(|order| 4 + 4 * order.number(bytes, 0, 4) == bytes.len() as u64)
        {
            let values: Vec<f64> = order.floats(&bytes[4..]).collect();
            let frame_len = if values.len().is_multiple_of(13) { 13 } else { 1 };
            return Ok(single(Format::Mfc, Features::new(values, frame_len)?));
        }
        let text = text::decode(bytes).map_err(|_| {
            Error::content("this is no feature format that cepstra knows, or it is cut short")
        })?;
        Ok(single(Format::Csv, table(&text)?))
    }
}

impl Format {
    /// The kind of Kaldi archive that starts with `bytes`, if any.
    pub fn of_archive(bytes: &[u8]) -> Option<Self> {
        let key_len = bytes.iter().position(|&byte| byte <= b' ').filter(|&len| len > 0)?;
        match &bytes[key_len..] {
            [b' ', 0, b'B', ..] => Some(Self::Ark),
            [b' ', rest @ ..] if rest.trim_ascii_start().starts_with(b"[") => Some(Self::ArkText),
            _ => None,
        }
    }
}

/// Lines of numbers, separated by semicolons or tabs if there are any, else by commas or spaces.
pub(super) fn table(text: &str) -> Result<Features<f64>> {
    let (mut values, mut frame_len) = (Vec::new(), None);
    for (number, line) in text::lines(text) {
        let separators: &[char] =
            if line.contains([';', '\t']) { &[';', '\t'] } else { &[',', ' '] };
        let before = values.len();
        for field in line.split(separators).map(str::trim).filter(|field| !field.is_empty()) {
            let shown = || field.chars().take(40).collect::<String>();
            values.push(text::unquote(field).parse().map_err(|_| {
                Error::at_line(number, format_args!("{:?} is not a number", shown()))
            })?);
        }
        let count = values.len() - before;
        if count > 0 {
            let expected = *frame_len.get_or_insert(count);
            require!(
                count == expected,
                "line {number} has {count} values, and those before it {expected}"
            );
        }
    }
    Ok(Features::new(values, frame_len.unwrap_or(1))?)
}
