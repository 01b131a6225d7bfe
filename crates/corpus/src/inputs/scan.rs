//! The files below a folder, by what they hold.

use std::path::{Path, PathBuf};

use cepstra_io::kinds::{Kind, has_extension_under_gzip, is_named_audio, kind_of};
use walkdir::{DirEntry, WalkDir};

/// Each list is in the order of the names.
#[derive(Default)]
pub struct Scan {
    pub recordings: Vec<PathBuf>,
    /// Files that [may hold audio](may_hold_audio).
    pub holders: Vec<(PathBuf, Kind)>,
    /// They count among the others too.
    pub textgrids: Vec<PathBuf>,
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
    let mut scan = Scan::default();
    for entry in WalkDir::new(folder)
        .follow_links(true)
        .sort_by_file_name()
        .into_iter()
        .filter_entry(is_visible)
    {
        match entry {
            Ok(entry) if entry.file_type().is_file() => scan.add(entry.into_path(), takes_raw),
            Ok(_) => {}
            Err(error) if error.loop_ancestor().is_some() => {}
            Err(error) => scan.problems.push(error.to_string()),
        }
    }
    scan
}

impl Scan {
    fn add(&mut self, path: PathBuf, takes_raw: bool) {
        if is_named_audio(&path, takes_raw) || cepstra_io::is_audio(&path) {
            self.recordings.push(path);
        } else if let Some(kind) = kind(&path).filter(|&kind| may_hold_audio(kind)) {
            self.holders.push((path, kind));
        } else {
            self.others += 1;
            self.textgrids
                .extend(Some(path).filter(|own| has_extension_under_gzip(own, &["TextGrid"])));
        }
    }
}

/// Many formats are zip files inside, so the signature counts only if there is no extension.
fn kind(path: &Path) -> Option<Kind> {
    if path.extension().is_some() { Kind::named(path) } else { kind_of(path) }
}

pub fn may_hold_audio(kind: Kind) -> bool {
    matches!(kind, Kind::Tar | Kind::Zip | Kind::Parquet | Kind::OtherArchive | Kind::Arrow)
}
