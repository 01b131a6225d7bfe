//! What kind of input a file is, by its name or by its first bytes.

use std::fs::File;
use std::path::Path;

use cepstra_files::bytes::read_up_to;
use cepstra_files::{gzip, text};

use crate::archives::tar::is_header;

const AUDIO_EXTENSIONS: &[&str] = &[
    "wav", "wave", "flac", "mp3", "m4a", "aac", "ogg", "oga", "opus", "aif", "aiff", "aifc", "au",
    "snd", "sph", "wv1", "wv2", "gsm", "shn", "mp2", "ac3", "wma", "amr", "caf", "w64", "m4b",
    "mka", "weba", "webm", "mp4", "mov", "mkv", "3gp", "avi",
];
const RAW_EXTENSIONS: &[&str] = &["raw", "pcm", "sw", "ul", "al", "ulaw", "alaw"];

/// Whether the name ends in one of these, in any case.
pub fn has_extension(path: &Path, known: &[&str]) -> bool {
    path.extension()
        .is_some_and(|extension| known.iter().any(|name| extension.eq_ignore_ascii_case(name)))
}

/// The same, with or without `.gz` after it.
pub fn has_extension_under_gzip(path: &Path, known: &[&str]) -> bool {
    match path.file_stem() {
        Some(stem) if has_extension(path, &["gz"]) => has_extension(stem.as_ref(), known),
        _ => has_extension(path, known),
    }
}

/// Whether it is named like audio or video, or like samples with no header if those count.
pub fn is_named_audio(path: impl AsRef<Path>, takes_raw: bool) -> bool {
    has_extension(path.as_ref(), AUDIO_EXTENSIONS)
        || takes_raw && has_extension(path.as_ref(), RAW_EXTENSIONS)
}

/// Whether it is named like a tar file.
pub fn is_named_tar(path: &Path) -> bool {
    has_extension_under_gzip(path, &["tar"]) || has_extension(path, &["tgz"])
}

/// What a file starts like, after any gzip.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// A tar file.
    Tar,
    /// Text.
    Text,
    /// Anything else, or a file that cannot be read twice.
    Other,
}

/// Reads the start of a file.
pub fn start_of(path: &Path) -> Start {
    let read = || read_up_to(&mut gzip::unpacked(File::open(path)?)?, 1024);
    let bytes = if path.is_file() { read().unwrap_or_default() } else { Vec::new() };
    let is_readable = |text: String| {
        let garbled = text.chars().filter(|&letter| letter == '\u{fffd}').count();
        !text.is_empty()
            && garbled <= text.len() / 16
            && !text.contains(|letter: char| letter.is_control() && !letter.is_whitespace())
    };
    match bytes.first_chunk() {
        Some(block) if is_header(block) => Start::Tar,
        _ if text::decode(&bytes).is_ok_and(is_readable) => Start::Text,
        _ => Start::Other,
    }
}
