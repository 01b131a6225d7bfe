//! What kind of input a file is, by its name or by its first bytes.

use std::fs::File;
use std::path::Path;

use cepstra_files::bytes::read_up_to;
use cepstra_files::gzip;
pub use cepstra_files::kinds::{Kind, has_extension, has_extension_under_gzip, is_named_audio};
use cepstra_files::kinds::{SIGNATURE_BYTES, is_text};

use crate::archives::tar::is_header;

const LIST_EXTENSIONS: &[&str] =
    &["txt", "lst", "list", "csv", "tsv", "json", "jsonl", "TextGrid", "rttm", "stm", "ctm"];

/// Whether it is named like a list, a manifest or an annotation.
pub fn is_named_list(path: &Path) -> bool {
    has_extension_under_gzip(path, LIST_EXTENSIONS)
}

/// By its signature, or else by its name. What is in gzip counts only if it is a tar file.
pub fn kind_of(path: &Path) -> Option<Kind> {
    let is_tar = |head: &[u8]| head.first_chunk().is_some_and(is_header);
    let head = head(path, |file| Ok(Box::new(file)));
    match Kind::signed(&head, path) {
        Some(Kind::Gzip) => is_tar(&self::head(path, gzip::unpacked)).then_some(Kind::Tar),
        // The oldest tar files have a checksum, and no signature.
        None if is_tar(&head) => Some(Kind::Tar),
        signed => signed.or(Kind::named(path)),
    }
}

/// Whether a file starts as text, after any gzip.
pub fn starts_as_text(path: &Path) -> bool {
    is_text(&head(path, gzip::unpacked))
}

/// Empty for a file that cannot be read twice.
fn head(
    path: &Path,
    unpack: fn(File) -> std::io::Result<Box<dyn std::io::Read + Send>>,
) -> Vec<u8> {
    let read = || read_up_to(&mut unpack(File::open(path)?)?, SIGNATURE_BYTES as u64);
    if path.is_file() { read().unwrap_or_default() } else { Vec::new() }
}
