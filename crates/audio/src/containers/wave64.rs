//! Sony's Wave64: WAV with 16-byte names, 8-byte sizes, and chunks at multiples of 8 bytes.

use cepstra_files::bytes::Order::Little;
use cepstra_files::{Error, Result, require};

use super::wave_format::WaveFormat;
use crate::limits;
use crate::region::Region;
use crate::track::Content;

const CHUNK_HEADER: u64 = 24;

pub fn content(file: &mut Region) -> Result<Content> {
    let (start, len) = find(file, "fmt ")?;
    let format = WaveFormat::parse(file.bytes(start, len.min(40) as usize)?, Little)?;
    let (start, len) = find(file, "data")?;
    // On a pipe, writers leave 0 or a number near 2⁶³.
    format.content(file, "Wave64", start, Some(len).filter(|len| (1..1 << 62).contains(len)))
}

/// The start and the size of a chunk's content.
fn find(file: &mut Region, name: &str) -> Result<(u64, u64)> {
    let mut position = 40;
    for _ in 0..limits::CHUNKS {
        let head = file.bytes(position, CHUNK_HEADER as usize)?;
        require!(head.len() == 24, "the file ends before its `{}` chunk", name.trim());
        let len = Little.number(head, 16, 8).saturating_sub(CHUNK_HEADER);
        position += CHUNK_HEADER;
        if head.starts_with(name.as_bytes()) {
            return Ok((position, len));
        }
        position = position.saturating_add(len.next_multiple_of(8));
    }
    Err(Error::content(format_args!(
        "there is no `{}` chunk among the first {}",
        name.trim(),
        limits::CHUNKS
    )))
}
