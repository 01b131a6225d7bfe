//! The boxes that an MP4 file consists of. A range is that of a box's content.

use std::io;
use std::ops::Range;

use cepstra_files::bytes::Order::Big;

use crate::limits;
use crate::region::Region;

pub type Name = [u8; 4];

/// The box that starts at `position`. Its content may claim to go beyond `end`.
pub fn at(file: &mut Region, position: u64, end: u64) -> io::Result<Option<(Name, Range<u64>)>> {
    let head = file.bytes(position, end.saturating_sub(position).min(16) as usize)?;
    let Some(&name) = head.get(4..).and_then(<[u8]>::first_chunk) else { return Ok(None) };
    let (header_len, len) = match Big.number(head, 0, 4) {
        0 => (8, end - position),
        1 => (16, Big.number(head, 8, 8)),
        len => (8, len),
    };
    Ok((len >= header_len).then(|| (name, position + header_len..position.saturating_add(len))))
}

/// The boxes called `name` directly `within` a range.
pub fn children(file: &mut Region, within: Range<u64>, name: &Name) -> io::Result<Vec<Range<u64>>> {
    first_children(file, within, name, usize::MAX)
}

/// The first box at `path`.
pub fn find(
    file: &mut Region,
    mut within: Range<u64>,
    path: &[&Name],
) -> io::Result<Option<Range<u64>>> {
    for name in path {
        let Some(found) = first_children(file, within, name, 1)?.pop() else { return Ok(None) };
        within = found;
    }
    Ok(Some(within))
}

/// The first bytes of the box at `path`, or none.
pub fn head(file: &mut Region, within: Range<u64>, path: &[&Name]) -> io::Result<Vec<u8>> {
    let found = find(file, within, path)?.unwrap_or_default();
    Ok(file.bytes(found.start, (found.end - found.start).min(1 << 12) as usize)?.to_vec())
}

fn first_children(
    file: &mut Region,
    within: Range<u64>,
    name: &Name,
    most: usize,
) -> io::Result<Vec<Range<u64>>> {
    let mut found = Vec::new();
    let mut position = within.start;
    for _ in 0..limits::CHUNKS {
        let Some((own_name, content)) = at(file, position, within.end)? else { break };
        position = content.end;
        if own_name == *name && content.start <= within.end {
            found.push(content.start..content.end.min(within.end));
        }
        if found.len() == most {
            break;
        }
    }
    Ok(found)
}
