//! What the fuzz targets share.

use std::collections::BTreeSet;
use std::io::{Read, Seek};
use std::path::PathBuf;
use std::sync::{LazyLock, Mutex};

use cepstra_io::AudioReader;
use crc::{Algorithm, CRC_32_CKSUM, Crc};
use tempfile::TempDir;

/// A few bytes may rightly stand for an hour of silence, which would stall the fuzzer.
const MOST_SAMPLES: usize = 1 << 17;

/// Makes a panic a finding only if it reaches the caller, and prints each place of one once.
///
/// The readers catch a panic of a decoder or of Parquet's, but libFuzzer's hook would abort first.
pub fn allow_caught_panics() {
    let seen = Mutex::new(BTreeSet::new());
    std::panic::set_hook(Box::new(move |panic| {
        if seen.lock().unwrap().insert(panic.location().map(ToString::to_string)) {
            eprintln!("{panic}");
        }
    }));
}

/// Reads until the end, an error or [`MOST_SAMPLES`].
pub fn drain<R: Read + Seek>(reader: &mut AudioReader<R>) {
    let mut piece = Vec::<f32>::new();
    let mut count = 0;
    while count < MOST_SAMPLES && reader.read(&mut piece).unwrap_or(false) {
        count += piece.len();
    }
}

/// Gives every Ogg page the right checksum, without which no mutation would reach a decoder.
pub fn with_sound_pages(file: &[u8]) -> Vec<u8> {
    const CHECKSUM: std::ops::Range<usize> = 22..26;
    static PAGE_CRC: Crc<u32> = Crc::<u32>::new(&Algorithm { xorout: 0, ..CRC_32_CKSUM });
    let mut file = file.to_vec();
    let mut rest = &mut file[..];
    while let Some((page, after)) = page_len(rest).and_then(|len| rest.split_at_mut_checked(len)) {
        page[CHECKSUM].fill(0);
        let checksum = PAGE_CRC.checksum(page);
        page[CHECKSUM].copy_from_slice(&checksum.to_le_bytes());
        rest = after;
    }
    file
}

fn page_len(bytes: &[u8]) -> Option<usize> {
    let (header, rest) = bytes.split_first_chunk::<27>().filter(|_| bytes.starts_with(b"OggS"))?;
    let segments = rest.get(..usize::from(*header.last()?))?;
    let body: usize = segments.iter().map(|&len| usize::from(len)).sum();
    Some(header.len() + segments.len() + body)
}

/// Writes a file in a temporary folder of this process, for the readers that take a path.
pub fn save(name: &str, bytes: &[u8]) -> PathBuf {
    static FOLDER: LazyLock<TempDir> =
        LazyLock::new(|| TempDir::with_prefix("cepstra-fuzz-").unwrap());
    let path = FOLDER.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    path
}

/// Readers open the paths in their input, so none may be absolute or climb with `../`.
pub fn stays_in_its_folder(text: &[u8]) -> bool {
    let follows_a_name = |at: usize| {
        text[..at].last().is_some_and(|&last| last.is_ascii_alphanumeric() || last == b'}')
    };
    (0..text.len()).filter(|&at| text[at] == b'/').all(follows_a_name)
}
