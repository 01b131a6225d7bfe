//! Where the entries of Kaldi's archives are, so that each can be read alone.

use std::fs::File;
use std::io::{BufReader, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cepstra_features::Features;

use super::script::split_offset;
use super::{ArkReader, StoredFeatures, read_matrix};
use crate::error::{in_file, require};
use crate::{Error, Result, is_audio, text};

/// The keys of a Kaldi archive or its `.scp`. An entry's values are read only when asked for.
///
/// ```no_run
/// let index = cepstra_io::ArchiveIndex::open("feats.scp")?;
/// if let Some(position) = index.keys().position(|key| key == "talk-17") {
///     println!("{} frames", index.read(position)?.features.frame_count());
/// }
/// # Ok::<(), cepstra_io::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct ArchiveIndex {
    path: PathBuf,
    entries: Vec<(String, Place)>,
}

#[derive(Debug, Clone)]
enum Place {
    /// Where the key starts, in the archive itself.
    Entry(u64),
    /// What a script's line has after the key.
    Line { number: usize, text: Arc<str> },
}

impl ArchiveIndex {
    /// Reads a script, or passes over an archive to find its keys.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        in_file(
            path,
            || if is_script(path) { Self::of_script(path) } else { Self::of_archive(path) },
        )
    }

    /// The keys, in the file's order.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &str> {
        self.entries.iter().map(|(key, _)| key.as_str())
    }

    /// Reads the entry at `position` among the keys.
    pub fn read(&self, position: usize) -> Result<StoredFeatures> {
        in_file(&self.path, || self.entry(position))
    }

    pub(super) fn of_script(path: &Path) -> Result<Self> {
        let entry = |(number, line): (usize, &str)| {
            let (key, place) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
            (key.to_owned(), Place::Line { number, text: place.trim().into() })
        };
        // Release 1 passed over `# remark`, so stored scripts may have it. A key may start with `#`.
        let is_entry = |&(_, line): &(usize, &str)| {
            line != "#" && !line.starts_with("# ") || line.contains(".ark:")
        };
        let entries =
            text::all_lines(&text::read_names(path)?).filter(is_entry).map(entry).collect();
        Ok(Self { path: path.to_owned(), entries })
    }

    fn of_archive(path: &Path) -> Result<Self> {
        let mut reader = ArkReader::new(BufReader::new(File::open(path)?));
        let mut entries = Vec::new();
        let mut start = 0;
        while let Some((key, end)) = reader.skip_entry()? {
            entries.push((key, Place::Entry(start)));
            start = end;
        }
        Ok(Self { path: path.to_owned(), entries })
    }

    pub(super) fn entry(&self, position: usize) -> Result<StoredFeatures> {
        let missing = || Error::content(format_args!("there is no entry {position}"));
        let (key, place) = self.entries.get(position).ok_or_else(missing)?;
        match place {
            Place::Entry(start) => {
                let found =
                    ArkReader::new(open_at(&self.path, *start)?).next().and_then(Result::ok);
                found.filter(|entry| entry.key == *key).ok_or_else(|| {
                    Error::content(format_args!("`{key}` is damaged, or the archive has changed"))
                })
            }
            Place::Line { number, text } => {
                Ok(StoredFeatures { key: key.clone(), ..self.pointed_to(*number, text)? })
            }
        }
    }

    /// An archive that is not at its path is looked for beside the script.
    fn pointed_to(&self, line: usize, place: &str) -> Result<StoredFeatures> {
        require!(!place.is_empty(), "line {line}: expected `key path:offset`");
        let ranged = place.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
        let (place, ranges) = match ranged {
            Some((whole, ranges)) if !Path::new(place).exists() => (whole, Some(ranges)),
            _ => (place, None),
        };
        let (archive, offset) = split_offset(place).unwrap_or((place, 0));
        let archive = Path::new(archive);
        require!(
            offset > 0 || !place.ends_with('|') && !is_audio(archive),
            "line {line} names audio or a command, and not features"
        );
        let beside = self.path.with_file_name(archive.file_name().unwrap_or_default());
        let archive = if !archive.exists() && beside.exists() { &beside } else { archive };
        let mut stored = in_file(archive, || read_matrix(&mut open_at(archive, offset)?))?;
        if let Some(ranges) = ranges {
            let whole = &stored.features;
            stored.features = part(whole, ranges).ok_or_else(|| {
                Error::content(format_args!(
                    "line {line}: [{ranges}] is no range of {} × {} values; the form is \
                     [first:last] or [first:last,first:last], counted from 0",
                    whole.frame_count(),
                    whole.values_per_frame()
                ))
            })?;
        }
        Ok(stored)
    }
}

pub(super) fn is_script(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("scp"))
}

fn open_at(path: &Path, offset: u64) -> Result<BufReader<File>> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(offset))?;
    Ok(BufReader::new(file))
}

/// The rows, or the rows and columns, that Kaldi's `first:last,first:last` picks.
fn part(whole: &Features<f64>, ranges: &str) -> Option<Features<f64>> {
    /// Kaldi lets the last row lie this far past the end, since segments' times are rounded.
    const SPARE_ROWS: usize = 3;
    let (rows, columns) = ranges.split_once(',').unwrap_or((ranges, ":"));
    let rows = range(rows, whole.frame_count(), SPARE_ROWS)?;
    let columns = range(columns, whole.values_per_frame(), 0)?;
    let frames = whole.as_slice().chunks(whole.values_per_frame());
    let values = frames.take(rows.end).skip(rows.start).flat_map(|frame| &frame[columns.clone()]);
    Features::new(values.copied().collect(), columns.len()).ok()
}

fn range(text: &str, len: usize, spare: usize) -> Option<Range<usize>> {
    if text.trim() == ":" {
        return Some(0..len);
    }
    let (first, last) = text.split_once(':')?;
    let first: usize = first.trim().parse().ok()?;
    let last: usize = last.trim().parse().ok()?;
    (first <= last && first < len && last < len + spare).then(|| first..len.min(last + 1))
}
