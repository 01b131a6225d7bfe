//! The audio of a list's entries.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use cepstra_features::Sample;
use cepstra_files::bytes::{Order, read_up_to};
use cepstra_files::{Error, Result, in_file, require};

use crate::{Audio, AudioReader, Channel, Entry, ReadOptions, Source, Span};

/// Reads the audio of an entry, cut to its span and at any rate that it states. It runs no command.
pub fn load_entry<T: Sample>(entry: &Entry, options: &ReadOptions) -> Result<Audio<T>> {
    let mut reader = open_source(&entry.source, options)?;
    in_file(entry.source.file().unwrap_or(Path::new("-")), || {
        let warning = entry.span.map(|span| select_span(&mut reader, span)).transpose()?.flatten();
        reader.resample(entry.rate(reader.info().sample_rate)?)?;
        let mut audio = reader.read_all()?;
        audio.warnings.extend(warning);
        Ok(audio)
    })
}

/// Opens any source but a command.
pub fn open_source(source: &Source, options: &ReadOptions) -> Result<AudioReader> {
    source.check()?;
    match source {
        Source::File(path) => AudioReader::open(path, options),
        Source::Embedded { file, offset, len } => {
            in_file(file, || AudioReader::from_reader(embedded(file, *offset, *len)?, options))
        }
        #[cfg(feature = "parquet")]
        Source::Row { file, column, row } => {
            let bytes = crate::ParquetAudio::default().read(file, *column, *row)?;
            in_file(file, || AudioReader::from_reader(&bytes[..], options))
        }
        Source::StandardInput => AudioReader::from_pipe(std::io::stdin(), options),
        _ => Err(Error::content(format_args!("`{source}` is a command, which is not run here"))),
    }
}

/// [`select`](AudioReader::select) for a list's span, and its channel if it has one. Gives a warning
/// if the recording ends before the span does.
pub fn select_span<R: Read + Seek>(
    reader: &mut AudioReader<R>,
    span: Span,
) -> Result<Option<String>> {
    if let Some(index) = span.channel {
        reader.set_channel(Channel::Index(index))?;
    }
    let rate = reader.info().sample_rate;
    let (start, end) = span.samples(rate);
    let len = reader.select(start, end.unwrap_or(u64::MAX))?;
    let seconds = |samples: u64| samples as f64 / f64::from(rate);
    require!(
        start < len,
        "the segment starts at {} s, and the recording lasts {} s",
        seconds(start),
        seconds(len)
    );
    // Times are often rounded up to the next hundredth.
    Ok(end.filter(|&end| seconds(end) > seconds(len) + 0.01).map(|end| {
        format!(
            "the segment ends at {} s, and was cut to the recording's {} s",
            seconds(end),
            seconds(len)
        )
    }))
}

/// The bytes of one recording. Were it not bounded, the next one would be read as joined to it.
fn embedded(path: &Path, offset: u64, len: Option<u64>) -> Result<impl Read> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(offset))?;
    let head = read_up_to(&mut file, 14)?;
    let (start, len) = match (len, &head[..]) {
        (Some(len), _) => (offset, len),
        (None, [b'R', b'I', b'F', b'F', ..]) => (offset, 8 + Order::Little.number(&head, 4, 4)),
        // kaldiio, and so ESPnet, put a length before any other format, and its size before that.
        (None, &[b'A', b'U', b'D', b'I', b'O', size @ 1..=8, ..]) => {
            (offset + 6 + u64::from(size), Order::Little.number(&head, 6, size.into()))
        }
        _ => return Err(Error::content(format_args!("no recording starts at byte {offset}"))),
    };
    require!(
        start.saturating_add(len) <= file.metadata()?.len(),
        "the recording at byte {offset} has {len} bytes, and the file ends before them"
    );
    file.seek(SeekFrom::Start(start))?;
    Ok(file.take(len))
}
