//! Tells files apart without reading the whole of a large one.

use std::fs::{File, Metadata};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::time::UNIX_EPOCH;

const PIECE: u64 = 4096;

/// The length, and a checksum of four evenly spaced pieces. Stored ledgers depend on this rule.
pub fn of_range(mut medium: impl Read + Seek, range: Range<u64>) -> io::Result<u64> {
    const PIECES: u64 = 4;
    let len = range.end - range.start;
    let mut sum = crc32fast::Hasher::new();
    let mut buffer = [0; (PIECES * PIECE) as usize];
    let (count, piece) = if len <= PIECES * PIECE { (1, len) } else { (PIECES, PIECE) };
    for i in 0..count {
        let bytes = &mut buffer[..piece as usize];
        medium.seek(SeekFrom::Start(range.start + (len - piece) / (PIECES - 1) * i))?;
        medium.read_exact(bytes)?;
        sum.update(bytes);
    }
    Ok(len << 32 | u64::from(sum.finalize()))
}

/// The length, and a checksum of every byte.
pub fn of_all(medium: impl Read) -> io::Result<u64> {
    let (mut medium, mut sum, mut len) = (BufReader::new(medium), crc32fast::Hasher::new(), 0);
    while let piece @ [_, ..] = medium.fill_buf()? {
        sum.update(piece);
        let count = piece.len();
        medium.consume(count);
        len += count as u64;
    }
    Ok(len << 32 | u64::from(sum.finalize()))
}

pub fn of_file(file: &File) -> io::Result<u64> {
    of_range(file, 0..file.metadata()?.len())
}

/// The same of one piece from the middle, mixed with the time of the last change.
pub fn with_time(file: &File, metadata: &Metadata) -> io::Result<u64> {
    let len = metadata.len();
    let start = len.saturating_sub(PIECE) / 2;
    let middle = of_range(file, start..len.min(start + PIECE))?;
    let age = metadata.modified().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    Ok(middle ^ len.rotate_left(45) ^ age.unwrap_or_default().as_nanos() as u64)
}
