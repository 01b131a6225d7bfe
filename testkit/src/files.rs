//! The content of files: built from numbers, saved in many ways, or damaged.

use std::path::{Path, PathBuf};

#[cfg(feature = "properties")]
use proptest::prelude::*;
#[cfg(feature = "properties")]
use proptest::sample::{Index, select};

/// A number in `len` bytes, the highest first if `big`.
pub fn number(value: u64, len: usize, big: bool) -> Vec<u8> {
    if big { value.to_be_bytes()[8 - len..].into() } else { value.to_le_bytes()[..len].into() }
}

/// Numbers in a row, each with its length.
pub fn fields(values: &[(u64, usize)], big: bool) -> Vec<u8> {
    values.iter().flat_map(|&(value, len)| number(value, len, big)).collect()
}

/// Writes a file, and gives its path.
pub fn save(folder: impl AsRef<Path>, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
    let path = folder.as_ref().join(name);
    std::fs::write(&path, content).unwrap();
    path
}

/// A text as people's editors and spreadsheets save it.
pub fn savings(text: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}\r\n{}\r\n", text.replace('\n', " \r\n\r\n"));
    let utf16 = |text: &str, big| {
        text.encode_utf16().flat_map(|unit| number(unit.into(), 2, big)).collect()
    };
    vec![
        text.into(),
        text.replace('\n', "\r").into(),
        utf16(&windows, false),
        utf16(&windows, true),
        windows.into(),
    ]
}

/// One of `files` with some bytes changed, mostly in its header, and perhaps cut short.
#[cfg(feature = "properties")]
pub fn damaged(files: Vec<Vec<u8>>) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![select(&b"\0\x01\x7f\x80\xff 9-\n\","[..]), any::<u8>()];
    let edit = (
        any::<Index>(),
        select(&[48, 128, 800, usize::MAX][..]),
        byte,
        select(&[1, 1, 2, 4, 8][..]),
    );
    (select(files), prop::collection::vec(edit, 1..4), prop::option::weighted(0.3, any::<Index>()))
        .prop_map(|(mut file, edits, cut)| {
            for (place, within, byte, run) in edits {
                let start = place.index(file.len().min(within));
                file.iter_mut().skip(start).take(run).for_each(|old| *old = byte);
            }
            file.truncate(cut.map_or(usize::MAX, |cut| cut.index(file.len())));
            file
        })
}
