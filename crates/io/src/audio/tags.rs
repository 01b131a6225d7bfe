//! Tags that taggers put before and after audio of any format.

use std::io;

use crate::bytes::{Order, Region};

/// The size of the ID3v2 tag whose header `bytes` starts with.
fn id3_len(bytes: &[u8]) -> Option<u64> {
    let [b'I', b'D', b'3', 2..=4, _, flags, size @ ..] = bytes.get(..10)? else { return None };
    let body = size
        .iter()
        .try_fold(0, |len, &byte| (byte < 0x80).then_some(len << 7 | u64::from(byte)))?;
    Some(body + if flags & 0x10 == 0 { 10 } else { 20 })
}

/// Takes ID3v2 tags off the front, and tells whether there were any.
pub(super) fn skip_leading(file: &mut Region) -> io::Result<bool> {
    let whole = file.len();
    while let Some(len) = id3_len(&file.peek(0, 10)?) {
        file.narrow(len, u64::MAX);
    }
    Ok(file.len() < whole)
}

/// Where audio of unknown length ends: before any ID3 and APE tags, and chunks of metadata.
pub(super) fn audio_end(file: &mut Region, order: Order) -> io::Result<u64> {
    const TAIL_BYTES: u64 = 1 << 18;
    let start = file.len().saturating_sub(TAIL_BYTES);
    let tail = file.peek(start, TAIL_BYTES)?;
    let mut end = tail.len();
    for _ in 0..16 {
        match last_tag_start(&tail[..end], order) {
            Some(tag) => end = tag,
            None => break,
        }
    }
    Ok(start + end as u64)
}

fn last_tag_start(bytes: &[u8], order: Order) -> Option<usize> {
    let from_end = |len: usize| bytes.len().checked_sub(len);
    // Three letters can occur in audio by chance, but not with a title of text after them.
    let is_text =
        |title: &[u8]| title.iter().skip_while(|&&byte| byte >= b' ').all(|&byte| byte == 0);
    if let Some(tag) = from_end(128)
        .filter(|&tag| bytes[tag..].starts_with(b"TAG") && is_text(&bytes[tag + 3..tag + 33]))
    {
        return Some(tag);
    }
    if let Some(footer) = from_end(32).filter(|&footer| bytes[footer..].starts_with(b"APETAGEX")) {
        let header = if bytes[footer + 23] & 0x80 == 0 { 0 } else { 32 };
        return from_end(Order::Little.number(bytes, footer + 12, 4) as usize + header);
    }
    const CHUNKS: [&[u8; 4]; 8] =
        [b"LIST", b"id3 ", b"ID3 ", b"cue ", b"bext", b"iXML", b"_PMX", b"ANNO"];
    bytes.windows(8).enumerate().position(|(at, head)| {
        let left = (bytes.len() - at) as u64;
        let is_chunk = CHUNKS.iter().any(|id| head[..4] == id[..]) && {
            let size = order.number(head, 4, 4);
            [size, size + size % 2].contains(&(left - 8))
        };
        is_chunk || head.starts_with(b"ID3") && id3_len(&bytes[at..]) == Some(left)
    })
}
