//! Where the entries of Kaldi's archives are, so that each can be read alone.

use std::collections::HashMap;
use std::fs::File;
use std::io::{BufReader, Seek, SeekFrom};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use cepstra_features::Features;
use cepstra_files::bytes::read_up_to;
use cepstra_files::{Error, Result, in_file, require, text};
use cepstra_lists::split_offset;

use super::edition::Edition;
use super::{ArkReader, StoredFeatures, read_matrix};
use crate::is_audio;

/// The keys of a Kaldi archive or its `.scp`. An entry's values are read only when asked for.
/// That fails if its archive has been rewritten since, and the index must then be opened again.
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
    edition: Edition,
    entries: Vec<(String, Place)>,
    /// Each file that a script names, where it was found, and as it was then.
    archives: HashMap<String, (PathBuf, Option<Edition>)>,
}

const REWRITTEN: &str = "the archive has been rewritten since it was opened; open it again";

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
        let edition = path.metadata()?.into();
        let entries: Vec<_> =
            text::all_lines(&text::read_names(path)?).filter(is_entry).map(entry).collect();
        let mut archives = HashMap::new();
        for (_, place) in &entries {
            if let Place::Line { text, .. } = place
                && let (archive, ..) = parts_of(text)
                && !archives.contains_key(archive)
            {
                archives.insert(archive.to_owned(), locate(archive.as_ref(), path));
            }
        }
        // A writer removes the script before it replaces the archive.
        let now = path.metadata()?;
        require!(!now.is_file() || edition == now.into(), "{REWRITTEN}");
        Ok(Self { path: path.to_owned(), edition, entries, archives })
    }

    fn of_archive(path: &Path) -> Result<Self> {
        let file = File::open(path)?;
        let edition = file.metadata()?.into();
        let mut reader = ArkReader::new(BufReader::new(file));
        let mut entries = Vec::new();
        let mut start = 0;
        while let Some((key, end)) = reader.skip_entry()? {
            entries.push((key, Place::Entry(start)));
            start = end;
        }
        Ok(Self { path: path.to_owned(), edition, entries, archives: HashMap::new() })
    }

    pub(super) fn entry(&self, position: usize) -> Result<StoredFeatures> {
        let missing = || Error::content(format_args!("there is no entry {position}"));
        let (key, place) = self.entries.get(position).ok_or_else(missing)?;
        match place {
            Place::Entry(start) => {
                let file = open_at(&self.path, Some(self.edition), *start)?;
                let found = ArkReader::new(file).next().transpose()?;
                found.filter(|entry| entry.key == *key).ok_or_else(|| Error::content(REWRITTEN))
            }
            Place::Line { number, text } => {
                Ok(StoredFeatures { key: key.clone(), ..self.pointed_to(key, *number, text)? })
            }
        }
    }

    fn pointed_to(&self, key: &str, line: usize, place: &str) -> Result<StoredFeatures> {
        require!(!place.is_empty(), "line {line}: expected `key path:offset`");
        let (name, offset, ranges) = parts_of(place);
        require!(
            offset > 0 || !name.ends_with('|') && !is_audio(name),
            "line {line} names audio or a command, and not features"
        );
        let (archive, edition) = &self.archives[name];
        // Kaldi's tools give entries other keys, but only in a script that is newer than its archive.
        let may_be_stale = offset > 0
            && ranges.is_none()
            && archive.is_absolute()
            && archive == Path::new(name)
            && edition.is_some_and(|own| own.modified > self.edition.modified);
        let label = if may_be_stale { format!("{key} ") } else { String::new() };
        let mut stored = in_file(archive, || {
            let mut file = open_at(archive, *edition, offset.saturating_sub(label.len() as u64))?;
            require!(
                read_up_to(&mut file, label.len() as u64)? == label.as_bytes(),
                "the archive is newer than the script, and `{key}` is not where line {line} says; \
                 use the script that was written with the archive"
            );
            read_matrix(&mut file)
        })?;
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

/// The file, the offset and any ranges in `file:offset[ranges]`.
fn parts_of(place: &str) -> (&str, u64, Option<&str>) {
    let ranged = place.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
    let (place, ranges) = match ranged {
        Some((whole, ranges)) if !Path::new(place).exists() => (whole, Some(ranges)),
        _ => (place, None),
    };
    let (file, offset) = split_offset(place).unwrap_or((place, 0));
    (file, offset, ranges)
}

/// An archive that is not at its path is looked for beside the script.
fn locate(archive: &Path, script: &Path) -> (PathBuf, Option<Edition>) {
    let beside = script.with_file_name(archive.file_name().unwrap_or_default());
    let found = |path: &Path| Some((path.to_owned(), Some(path.metadata().ok()?.into())));
    found(archive).or_else(|| found(&beside)).unwrap_or((archive.to_owned(), None))
}

fn open_at(path: &Path, edition: Option<Edition>, offset: u64) -> Result<BufReader<File>> {
    let mut file = File::open(path)?;
    require!(edition == Some(file.metadata()?.into()), "{REWRITTEN}");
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
