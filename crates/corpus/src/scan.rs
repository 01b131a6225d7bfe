//! The recordings below a folder.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::files::has_extension;

const AUDIO_EXTENSIONS: &[&str] = &[
    "wav", "wave", "flac", "mp3", "m4a", "aac", "ogg", "oga", "opus", "aif", "aiff", "aifc", "au",
    "snd", "sph", "wv1", "wv2", "gsm", "shn", "mp2", "ac3", "wma", "amr", "caf", "w64", "m4b",
    "mka", "weba", "webm", "mp4", "mov", "mkv", "3gp", "avi",
];
const RAW_EXTENSIONS: &[&str] = &["raw", "pcm", "sw", "ul", "al", "ulaw", "alaw"];

#[derive(Default)]
pub struct Scan {
    /// In the order of their names.
    pub recordings: Vec<PathBuf>,
    /// The number of files that are not audio.
    pub others: usize,
    /// Broken links and closed folders.
    pub problems: Vec<String>,
}

/// Takes every file that is named like audio or starts like it, except hidden ones.
pub fn scan(folder: &Path, takes_raw: bool) -> Scan {
    let is_visible = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let is_audio = |path: &Path| {
        has_extension(path, AUDIO_EXTENSIONS)
            || takes_raw && has_extension(path, RAW_EXTENSIONS)
            || cepstra_io::is_audio(path)
    };
    let mut scan = Scan::default();
    for entry in WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_visible)
    {
        match entry {
            Ok(entry) if !entry.file_type().is_file() => {}
            Ok(entry) if is_audio(entry.path()) => scan.recordings.push(entry.into_path()),
            Ok(_) => scan.others += 1,
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) => scan.problems.push(error.to_string()),
        }
    }
    scan
}
