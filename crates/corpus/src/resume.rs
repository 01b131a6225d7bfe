//! How much of an earlier archive a resumed run can keep, and still give a fresh run's bytes.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::{Path, PathBuf};

use cepstra_features::Sample;
use cepstra_io::{ArkReader, Format, StoredFeatures};

use crate::archive_paths::ArchivePaths;
use crate::error::{Error, Result};
use crate::progress::Pass;
use crate::record::Record;
use crate::runner::Runner;
use crate::utterance::Utterance;
use crate::worker::Extraction;

/// The first entries of an earlier file: each one's key, and where it ends.
#[derive(Default)]
pub struct Kept {
    pub file: Option<PathBuf>,
    pub entries: Vec<(String, u64)>,
}

impl Kept {
    pub fn find<T: Sample>(
        archive: &Path,
        record: &Record,
        format: Format,
        runner: &Runner,
        todo: &[&Utterance],
    ) -> Result<Self> {
        let paths = ArchivePaths::new(archive)?;
        let Some(file) = paths.earlier(record)? else { return Ok(Self::default()) };
        let mut entries = whole_entries(file, format)?;

        let (mut rest, mut done, mut failed) = (todo, Vec::new(), Vec::new());
        for (key, _) in &entries {
            let skipped = rest.iter().position(|utterance| utterance.key == *key);
            let skipped = skipped.ok_or_else(|| {
                Error::conflict(format_args!(
                    "the archive has `{key}` where the inputs do not, so the run cannot be resumed"
                ))
            })?;
            failed.extend(&rest[..skipped]);
            done.push(rest[skipped]);
            rest = &rest[skipped + 1..];
        }
        // An input that failed and now works belongs in its own place, so all after it is done again.
        let mut mended = HashSet::new();
        let attempt =
            |_: &Utterance, extraction: Extraction<T>| extraction.for_each_frame(|_| Ok(()));
        runner.silent(runner.settings.clone(), Pass::Retrying).run(
            &failed,
            attempt,
            |utterance, ()| {
                mended.insert(utterance.key.clone());
                Ok(())
            },
        )?;
        let is_mended = |utterance: &&Utterance| mended.contains(&utterance.key);
        let unsettled = runner
            .settings
            .unsettled_speakers(failed.into_iter().filter(is_mended).chain(rest.iter().copied()));
        let settled: HashSet<&String> = todo
            .iter()
            .take_while(|utterance| !is_mended(utterance))
            .map(|utterance| &utterance.key)
            .collect();
        entries.truncate(
            done.iter()
                .take_while(|utterance| {
                    settled.contains(&utterance.key)
                        && !unsettled.contains(&utterance.entry.speaker)
                })
                .count(),
        );
        Ok(Self { file: Some(file.to_owned()), entries })
    }
}

fn whole_entries(path: &Path, format: Format) -> Result<Vec<(String, u64)>> {
    let (mut reader, mut entries) = (ArkReader::open(path)?, Vec::new());
    while let Some(Ok(StoredFeatures { key, .. })) = reader.next() {
        if format == Format::ArkText && !follows_newline(reader.get_mut())? {
            break;
        }
        entries.push((key, reader.get_mut().stream_position()?));
    }
    Ok(entries)
}

fn follows_newline(reader: &mut BufReader<File>) -> io::Result<bool> {
    let mut last = [0];
    reader.seek_relative(-1)?;
    reader.read_exact(&mut last).map(|()| last == *b"\n")
}
