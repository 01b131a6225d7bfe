use std::io::{Seek, SeekFrom, Write};
use std::marker::PhantomData;
use std::path::Path;

use cepstra_features::engine::compiled_once;
use cepstra_features::{Config, Extractor, Features, Sample};
use cepstra_files::{Error, Result, in_file, require};

use super::table::TIME_HEADING;
use super::{Format, HtkHeader, npy};
use crate::AtomicFile;

/// How to write features.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// The format.
    pub format: Format,
    /// The utterance's key in an archive: one word.
    pub key: String,
    /// The header of an HTK file, which cannot be written without one.
    pub htk: Option<HtkHeader>,
    /// Whether the array is values × frames, which only [`Format::Npy`] allows.
    pub transpose: bool,
}

impl WriteOptions {
    /// `format`, with the key `features`.
    pub fn new(format: Format) -> Self {
        Self { format, key: "features".into(), htk: None, transpose: false }
    }

    /// The same, with the HTK header for what `extractor` gives. It was built from `config`.
    #[must_use]
    pub fn describing<T: Sample>(self, config: &Config, extractor: &Extractor<T>) -> Self {
        Self { htk: Some(HtkHeader::describing(config, extractor)), ..self }
    }
}

/// Writes one utterance to a file, which appears whole or not at all.
///
/// The format is that of `options`, whatever the file is called; [`Format::of_path`] gives the one
/// that a name implies. The file holds frames × values, unless `Options::transpose` is set. A file
/// that is already there is replaced.
///
/// # Errors
///
/// The error names the file. Its [`innermost`](Error::innermost) cause is [`Error::Io`] if the
/// system refuses. It is [`Error::Content`] if the path is a device or a pipe, or in these cases:
///
/// - The format is HTK's, and the options have no header: see [`WriteOptions::describing`].
/// - The format is an archive, and the key is not one word.
/// - `transpose` is set, and the format is not npy.
/// - The format cannot hold so many frames or values.
///
/// # Examples
///
/// ```
/// use cepstra_features::Features;
/// use cepstra_io::{Format, WriteOptions};
///
/// let features = Features::new(vec![1.0_f32, 2.0, 3.0, 4.5], 2)?;
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("talk.csv");
/// cepstra_io::write_features(&path, &features, &WriteOptions::new(Format::Csv))?;
/// assert_eq!(std::fs::read_to_string(&path)?, "1.0,2.0\n3.0,4.5\n");
/// # Ok::<(), cepstra_io::Error>(())
/// ```
pub fn write_features<T: Sample>(
    path: impl AsRef<Path>,
    features: &Features<T>,
    options: &WriteOptions,
) -> Result<()> {
    let mut file = AtomicFile::create(&path)?;
    in_file(path.as_ref(), || {
        let mut writer = FeatureWriter::new(&mut file, features.values_per_frame(), options)?;
        writer.write(features.as_slice())?;
        writer.finish().map(drop)
    })?;
    file.commit()
}

/// Writes one utterance frame by frame, and its header last. Several in a row make an archive.
#[derive(Debug)]
pub struct FeatureWriter<T, W> {
    output: W,
    options: WriteOptions,
    values_per_frame: usize,
    frames: u64,
    /// Bytes not yet passed on. A short utterance stays here whole, and needs no seek.
    pending: Vec<u8>,
    passed_on: u64,
    sample: PhantomData<T>,
}

impl<T: Sample, W: Write + Seek> FeatureWriter<T, W> {
    /// Starts an utterance of frames of `values_per_frame` values, where `output` stands.
    pub fn new(output: W, values_per_frame: usize, options: &WriteOptions) -> Result<Self> {
        let key = &options.key;
        let is_word = !key.is_empty() && !key.chars().any(|c| c.is_whitespace() || c.is_control());
        require!(
            is_word || !options.format.is_archive(),
            "{key:?} cannot be a key in an archive, where keys are single words"
        );
        require!(
            !options.transpose || options.format == Format::Npy,
            "only npy can hold values × frames, and the format is {}",
            options.format
        );
        require!(values_per_frame > 0, "a frame must have at least one value");
        let mut writer = Self {
            output,
            options: options.clone(),
            values_per_frame,
            frames: 0,
            pending: Vec::new(),
            passed_on: 0,
            sample: PhantomData,
        };
        writer.pending = writer.header()?;
        Ok(writer)
    }

    /// Adds whole frames, laid end to end.
    pub fn write(&mut self, frames: &[T]) -> Result<()> {
        const PASS_ON_BYTES: usize = 1 << 18;
        require!(
            frames.len().is_multiple_of(self.values_per_frame),
            "{} values are not whole frames of {}",
            frames.len(),
            self.values_per_frame
        );
        for batch in frames.chunks(64 * self.values_per_frame) {
            encode(self.options.format, batch, self.values_per_frame, &mut self.pending)?;
            self.frames += (batch.len() / self.values_per_frame) as u64;
            if self.pending.len() >= PASS_ON_BYTES {
                self.pass_on()?;
            }
        }
        Ok(())
    }

    /// Starts a CSV file with a header, for frames from [`write_timed`](Self::write_timed).
    pub fn write_headings(&mut self, names: &[String]) -> Result<()> {
        Ok(writeln!(self.pending, "{TIME_HEADING},{}", names.join(","))?)
    }

    /// Adds one frame of `extractor` to a CSV file, after its time to the microsecond.
    pub fn write_timed(&mut self, frame: &[T], extractor: &Extractor<T>) -> Result<()> {
        let seconds = extractor.frame_time(self.frames as usize);
        write!(self.pending, "{},", (seconds * 1e6).round() / 1e6 + 0.0)?;
        self.write(frame)
    }

    /// Writes out the frames so far. CSV and text archives never seek, so they can be read live.
    pub fn flush(&mut self) -> Result<()> {
        self.pass_on()?;
        Ok(self.output.flush()?)
    }

    /// Completes the utterance, and gives its number of frames.
    pub fn finish(mut self) -> Result<u64> {
        let header = self.header()?;
        if self.options.format == Format::ArkText {
            self.pending.extend(b" ]\n");
        }
        if self.passed_on == 0 {
            self.pending[..header.len()].copy_from_slice(&header);
        } else if !matches!(self.options.format, Format::Csv | Format::ArkText) {
            self.output.seek(SeekFrom::Current(-(self.passed_on as i64)))?;
            self.output.write_all(&header)?;
            self.output.seek(SeekFrom::Current(self.passed_on as i64 - header.len() as i64))?;
        }
        self.output.write_all(&self.pending)?;
        Ok(self.frames)
    }

    fn pass_on(&mut self) -> Result<()> {
        self.output.write_all(&self.pending)?;
        self.passed_on += self.pending.len() as u64;
        self.pending.clear();
        Ok(())
    }

    /// Its length does not depend on the number of frames.
    fn header(&self) -> Result<Vec<u8>> {
        let (frames, key) = (self.frames, &self.options.key);
        let count = |count: u64| {
            require!(
                count <= i32::MAX as u64,
                "there are too many frames for the {} format",
                self.options.format
            );
            Ok((count as u32).to_le_bytes())
        };
        Ok(match self.options.format {
            Format::Npy => {
                npy::header(frames, self.values_per_frame, size_of::<T>(), self.options.transpose)
            }
            Format::Csv => Vec::new(),
            Format::Htk => {
                let header = self.options.htk.ok_or_else(|| {
                    Error::content(
                        "an HTK file records its frame period; see WriteOptions::describing",
                    )
                })?;
                header.bytes(frames, self.values_per_frame)?
            }
            Format::Mfc => count(frames * self.values_per_frame as u64)?.into(),
            Format::ArkText => format!("{key}  [").into(),
            Format::Ark => {
                // Kaldi requires a matrix with no rows to have no columns.
                let columns = if frames == 0 { 0 } else { self.values_per_frame as u64 };
                let kind = if size_of::<T>() == 8 { "DM" } else { "FM" };
                [
                    format!("{key} \0B{kind} \x04").as_bytes(),
                    &count(frames)?,
                    &[4],
                    &count(columns)?,
                ]
                .concat()
            }
        })
    }
}

compiled_once!(fn encode = append_values, (format: Format, frames: &[T], values_per_frame: usize, bytes: &mut Vec<u8>) -> Result<()>);

fn append_values<T: Sample>(
    format: Format,
    frames: &[T],
    values_per_frame: usize,
    bytes: &mut Vec<u8>,
) -> Result<()> {
    let singles = frames.iter().map(|value| value.as_f64() as f32);
    match format {
        Format::Npy | Format::Ark if size_of::<T>() == 8 => {
            bytes.extend(frames.iter().flat_map(|value| value.as_f64().to_le_bytes()))
        }
        Format::Npy | Format::Ark | Format::Mfc => bytes.extend(singles.flat_map(f32::to_le_bytes)),
        Format::Htk => bytes.extend(singles.flat_map(f32::to_be_bytes)),
        Format::Csv | Format::ArkText => {
            let [start, separator, end] =
                if format == Format::Csv { ["", ",", "\n"] } else { ["\n  ", " ", ""] };
            for frame in frames.chunks(values_per_frame) {
                for (i, value) in frame.iter().enumerate() {
                    write!(bytes, "{}{value:?}", if i == 0 { start } else { separator })?;
                }
                bytes.extend(end.bytes());
            }
        }
    }
    Ok(())
}
