//! The recordings below a folder.

use std::path::{Path, PathBuf};

use cepstra_io::kinds::{is_named_audio, is_named_tar};
use walkdir::{DirEntry, WalkDir};

#[derive(Default)]
pub struct Scan {
    /// In the order of their names.
    pub recordings: Vec<PathBuf>,
    /// Files that are named as tar files are. They count among the others too.
    pub tars: Vec<PathBuf>,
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
    let is_audio = |path: &Path| is_named_audio(path, takes_raw) || cepstra_io::is_audio(path);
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
            Ok(entry) => {
                scan.others += 1;
                scan.tars.extend(Some(entry.into_path()).filter(|path| is_named_tar(path)));
            }
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) => scan.problems.push(error.to_string()),
        }
    }
    scan
}
