//! The chunks that WAV and AIFF files consist of.

use cepstra_files::bytes::Order;
use cepstra_files::{Result, require};

use crate::limits;
use crate::region::Region;

pub struct Chunk {
    /// Where the content starts.
    pub start: u64,
    pub len: u64,
}

impl Chunk {
    /// The length, unless it is what a writer leaves when it writes to a pipe and cannot go back.
    pub fn known_len(&self) -> Option<u64> {
        let placeholder = matches!(self.len, 0 | 0x7EFF_FF00..=0x7F00_0008 | 0x7FFF_EF00..=0x8000_0000 | 0xFFFF_FF00..=0xFFFF_FFFF);
        (!placeholder).then_some(self.len)
    }
}

/// The first chunk named `id`. The size of the whole file is ignored, since it is so often wrong.
pub fn find(file: &mut Region, order: Order, id: &[u8; 4]) -> Result<Chunk> {
    let is_name =
        |bytes: &[u8]| bytes.len() == 4 && bytes.iter().all(|byte| (b' '..=b'~').contains(byte));
    let name = String::from_utf8_lossy(id);
    let mut position = 12;
    for _ in 0..limits::CHUNKS {
        let head = file.bytes(position, 8)?;
        require!(head.len() == 8, "the file ends before its `{}` chunk", name.trim());
        let chunk = Chunk { start: position + 8, len: order.number(head, 4, 4) };
        if head.starts_with(id) {
            return Ok(chunk);
        }
        position = chunk.start + chunk.len;
        // A byte of padding should follow an odd size, but some writers leave it out.
        if chunk.len % 2 == 1 {
            let next = file.bytes(position, 4)?;
            position += u64::from(!is_name(next) || next[0] == b' ');
        }
    }
    Err(cepstra_files::Error::content(format_args!(
        "there is no `{}` chunk among the first {}",
        name.trim(),
        limits::CHUNKS
    )))
}
