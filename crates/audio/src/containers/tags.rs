//! Tags that taggers put before and after audio of any format.

use std::io;
use std::ops::Range;

use cepstra_files::bytes::Order;
use memchr::memmem::find_iter;

use crate::region::Region;

/// The chunks of metadata that follow samples of unknown length.
const CHUNKS: [&[u8]; 8] = [b"LIST", b"id3 ", b"ID3 ", b"cue ", b"bext", b"iXML", b"_PMX", b"ANNO"];
/// The most bytes that are taken for tags at the end of such samples.
const TAIL_BYTES: usize = 1 << 18;

/// The size of the ID3v2 tag whose header `bytes` starts with.
pub fn leading_len(bytes: &[u8]) -> Option<u64> {
    let [b'I', b'D', b'3', 2..=4, _, flags, size @ ..] = bytes.get(..10)? else { return None };
    let body = size
        .iter()
        .try_fold(0, |len, &byte| (byte < 0x80).then_some(len << 7 | u64::from(byte)))?;
    Some(body + if flags & 0x10 == 0 { 10 } else { 20 })
}

/// The size of the ID3 or APE tag that starts `bytes`, of which it needs 33.
pub fn tag_len(bytes: &[u8]) -> Option<u64> {
    if bytes.starts_with(b"APETAGEX") {
        let is_header = bytes.get(23)? & 0x20 != 0;
        return Some(32 + if is_header { Order::Little.number(bytes, 12, 4) } else { 0 });
    }
    if is_id3v1(bytes) {
        return Some(128);
    }
    leading_len(bytes)
}

/// Three letters can occur in audio by chance, but not with a title of text after them.
fn is_id3v1(bytes: &[u8]) -> bool {
    let is_text =
        |title: &[u8]| title.iter().skip_while(|&&byte| byte >= b' ').all(|&byte| byte == 0);
    bytes.starts_with(b"TAG") && bytes.get(3..33).is_some_and(is_text)
}

/// Takes ID3v2 tags off the front, and tells whether there were any.
pub fn skip_leading(file: &mut Region) -> io::Result<bool> {
    let whole = file.len();
    while let Some(len) = leading_len(file.bytes(0, 10)?) {
        file.skip(len);
    }
    Ok(file.len() < whole)
}

/// Takes off the tags between two files that were joined.
pub fn skip_all(file: &mut Region) -> io::Result<()> {
    while let Some(len) = tag_len(file.bytes(0, 64)?) {
        file.skip(len);
    }
    Ok(())
}

/// Where audio of unknown length ends: before any ID3 and APE tags, and chunks of metadata.
pub fn audio_end(file: &mut Region, within: Range<u64>, order: Order) -> io::Result<u64> {
    let start = within.end.saturating_sub(TAIL_BYTES as u64).max(within.start);
    let tail = file.bytes(start, (within.end - start) as usize)?;
    Ok(start + untagged_len(tail, order) as u64)
}

/// How many of the bytes that came through a pipe are surely samples, and whether they are the last.
pub fn audio_so_far(waiting: &[u8], has_ended: bool, order: Order) -> (usize, bool) {
    let next_file =
        find_iter(waiting, b"RIFF").find(|&at| waiting.get(at + 8..at + 12) == Some(b"WAVE"));
    if has_ended || next_file.is_some() {
        return (untagged_len(&waiting[..next_file.unwrap_or(waiting.len())], order), true);
    }
    let doubtful = (names().flat_map(|name| find_iter(waiting, &name[..2])))
        .filter(|&at| may_be_the_tail(&waiting[at..], order))
        .min();
    (doubtful.unwrap_or(waiting.len()), false)
}

fn names() -> impl Iterator<Item = &'static [u8]> {
    CHUNKS.into_iter().chain([&b"ID3"[..], b"TAG", b"APETAGEX", b"RIFF"])
}

/// Whether `bytes` may be tags and chunks only, the last of them unfinished.
fn may_be_the_tail(mut bytes: &[u8], order: Order) -> bool {
    for _ in 0..16 {
        if bytes.len() < 33 {
            return names().any(|name| name.iter().zip(bytes).all(|(a, b)| a == b));
        }
        let len = chunk_len(bytes, order).map(|len| len + len % 2).or_else(|| tag_len(bytes));
        let Some(len) = len.filter(|&len| len <= TAIL_BYTES as u64) else { return false };
        bytes = bytes.get(len as usize..).unwrap_or_default();
    }
    false
}

fn chunk_len(bytes: &[u8], order: Order) -> Option<u64> {
    CHUNKS.contains(&&bytes.get(..8)?[..4]).then(|| 8 + order.number(bytes, 4, 4))
}

fn untagged_len(bytes: &[u8], order: Order) -> usize {
    let mut end = bytes.len();
    for _ in 0..16 {
        let Some(tag) = last_tag_start(&bytes[..end], order) else { break };
        end = tag;
    }
    end
}

fn last_tag_start(bytes: &[u8], order: Order) -> Option<usize> {
    let from_end = |len: usize| bytes.len().checked_sub(len);
    if let Some(tag) = from_end(128).filter(|&tag| is_id3v1(&bytes[tag..])) {
        return Some(tag);
    }
    if let Some(footer) = from_end(32).filter(|&footer| bytes[footer..].starts_with(b"APETAGEX")) {
        let header = if bytes[footer + 23] & 0x80 == 0 { 0 } else { 32 };
        return from_end(Order::Little.number(bytes, footer + 12, 4) as usize + header);
    }
    let reaches_the_end = |&at: &usize| {
        let rest = &bytes[at..];
        let left = rest.len() as u64;
        chunk_len(rest, order).is_some_and(|len| [len, len + len % 2].contains(&left))
            || leading_len(rest) == Some(left)
    };
    names().flat_map(|name| find_iter(bytes, name)).filter(reaches_the_end).min()
}
