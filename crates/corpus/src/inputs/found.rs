//! What each input is, and the entries that it gives.

use std::collections::{HashMap, HashSet};
use std::ops::Range;
use std::path::{Path, PathBuf};

use cepstra_io::kinds::{self, Kind, has_extension_under_gzip};
use cepstra_io::{Entry, ListOptions, Listing, Source, read_manifest};

use super::scan::{Scan, scan};
use crate::error::{Result, refuse, require};
use crate::files::kaldi_file;
use crate::options::Options;
use crate::progress::Severity;
use crate::reporter::Reporter;
use crate::settings::Settings;

const KALDI_FILES: [&str; 6] = ["segments", "utt2spk", "spk2utt", "spk2warp", "utt2warp", "text"];

#[derive(Default)]
pub struct Found {
    pub entries: Vec<Entry>,
    /// The folders that outputs mirror from.
    pub roots: Vec<PathBuf>,
    pub lists: Vec<PathBuf>,
    /// The number of inputs that name a recording.
    pub recordings: usize,
    /// The tar and zip files among the entries, and whether each was in a folder with recordings.
    pub packs: HashMap<PathBuf, bool>,
    /// The entries of each `wav.scp`, and its folder.
    pub kaldi_folders: Vec<(Range<usize>, PathBuf)>,
}

impl Found {
    pub fn among(options: &Options, settings: &Settings, reporter: &Reporter) -> Result<Self> {
        let takes_raw = settings.audio.raw.is_some();
        let mut inputs =
            Inputs { options, takes_raw, reporter, found: Self::default(), noted: HashSet::new() };
        options.inputs.iter().try_for_each(|input| inputs.add(input))?;
        options.lists.iter().try_for_each(|list| inputs.add_list(list))?;
        Ok(inputs.found)
    }
}

struct Inputs<'a> {
    options: &'a Options,
    takes_raw: bool,
    reporter: &'a Reporter<'a>,
    found: Found,
    noted: HashSet<String>,
}

impl Inputs<'_> {
    fn add(&mut self, input: &Path) -> Result<()> {
        refuse_specifier(input)?;
        let has_tier = self.options.manifest.tier.is_some();
        if input == "-" {
            self.add_recording(Source::StandardInput)
        } else if input.is_dir() {
            match kaldi_file(input, "wav.scp") {
                _ if has_tier => self.add_annotated_folder(input),
                Some(script) => self.add_script(&script),
                None => self.add_folder(input),
            }
        } else if has_extension_under_gzip(input, &["scp"]) {
            require!(!has_tier, "`Options::tier` needs an annotation, and this is a wav.scp");
            self.add_script(input)
        } else if input.is_file() && cepstra_io::is_audio(input) {
            self.add_recording(Source::File(input.to_owned()))
        } else if let Some(kind) = kinds::kind_of(input) {
            require!(
                !has_tier,
                "`Options::tier` needs an annotation, and {} is none",
                input.display()
            );
            self.add_other(input, kind, false);
            Ok(())
        } else if kinds::is_named_audio(input, self.takes_raw) {
            self.add_recording(Source::File(input.to_owned()))
        } else if kinds::is_named_list(input) {
            self.add_list(input)
        } else {
            self.add_by_content(input)
        }
    }

    fn add_by_content(&mut self, input: &Path) -> Result<()> {
        if !self.takes_raw && kinds::starts_as_text(input) {
            // A README among recordings, or a playlist of addresses, is one input that fails.
            let is_real = |entry: &Entry| entry.source.file().is_some_and(Path::is_file);
            match read_manifest(input, &self.options.manifest) {
                Ok(listing) if listing.entries.iter().any(is_real) => {
                    return self.add_manifest(input, listing);
                }
                Err(error) if self.options.inputs.len() == 1 => return Err(error.into()),
                _ => {}
            }
        }
        self.add_recording(Source::File(input.to_owned()))
    }

    fn add_recording(&mut self, source: Source) -> Result<()> {
        if self.options.manifest.tier.is_none() {
            self.found.recordings += 1;
            self.found.entries.push(Entry::new(source));
            return Ok(());
        }
        let beside = |extension| source.file().map(|path| path.with_extension(extension));
        let mut names = ["TextGrid", "textgrid", "TEXTGRID"].into_iter().filter_map(beside);
        let Some(textgrid) = names.find(|path| path.is_file()) else {
            refuse!("`Options::tier` needs a TextGrid beside {source}");
        };
        let mut listing = read_manifest(&textgrid, &self.options.manifest)?;
        // Another recording may have the same name.
        for entry in listing.entries.iter_mut().filter(|entry| entry.source.check().is_ok()) {
            entry.source = source.clone();
        }
        self.add_listing(&textgrid, listing);
        Ok(())
    }

    /// A file that is neither a recording nor text. If it cannot be read, it fails alone.
    fn add_other(&mut self, path: &Path, kind: Kind, is_among_others: bool) {
        match kind {
            Kind::Tar | Kind::Zip => {
                self.found.packs.insert(path.to_owned(), is_among_others);
                self.found.entries.push(Entry::new(Source::File(path.to_owned())));
            }
            Kind::Parquet => self.add_or_fail(path, &self.options.manifest),
            _ => self.found.entries.push(Entry::unusable(path, kind.refusal())),
        }
    }

    fn add_or_fail(&mut self, list: &Path, options: &ListOptions) {
        match read_manifest(list, options) {
            Ok(mut listing) => {
                // A thousand shards have the same notes.
                listing.notes.retain(|note| self.noted.insert(note.clone()));
                self.add_listing(list, listing)
            }
            Err(error) => self.found.entries.push(Entry::unusable(list, error.innermost())),
        }
    }

    fn scan(&mut self, folder: &Path) -> Scan {
        let mut scan = scan(folder, self.takes_raw);
        // Each is one failed input, and the rest go on.
        for problem in scan.problems.drain(..) {
            self.reporter.tell(Severity::Failure, None, problem);
        }
        scan
    }

    fn add_folder(&mut self, folder: &Path) -> Result<()> {
        let Scan { recordings, holders, mut others, textgrids, .. } = self.scan(folder);
        let has_recordings = !recordings.is_empty();
        let mut packed = 0;
        self.found
            .entries
            .extend(recordings.into_iter().map(|path| Entry::new(Source::File(path))));
        for (path, kind) in holders {
            // A table of paths lists the recordings that are here already.
            let has_paths_alone = kind == Kind::Parquet
                && matches!(cepstra_io::holds_audio(&path, &self.options.manifest), Ok(false));
            if has_paths_alone {
                others += 1;
                continue;
            }
            packed += usize::from(matches!(kind, Kind::Tar | Kind::Zip | Kind::Parquet));
            self.add_other(&path, kind, has_recordings);
        }
        if has_recordings && packed > 0 {
            self.note(folder, &format!("tar, zip or Parquet files that are read too: {packed}"));
        }
        if !textgrids.is_empty() {
            self.note(folder, "its TextGrids are read only with `Options::tier`");
        }
        if others > 0 {
            self.note(folder, &format!("passed over files that are not audio: {others}"));
        }
        self.found.roots.push(folder.to_owned());
        Ok(())
    }

    /// Under an audio root, the folders may be the same as here, as an aligner writes them.
    fn add_annotated_folder(&mut self, folder: &Path) -> Result<()> {
        let Scan { recordings, textgrids, .. } = self.scan(folder);
        require!(
            !textgrids.is_empty(),
            "`Options::tier` needs TextGrids, and {} has none",
            folder.display()
        );
        let mut options = self.options.manifest.clone();
        let root = options.audio_root.clone();
        for path in &textgrids {
            let within = path.strip_prefix(folder).ok().and_then(Path::parent);
            let mirrored = root.as_ref().zip(within).map(|(root, within)| root.join(within));
            options.audio_root = mirrored.filter(|own| own.is_dir()).or(root.clone());
            self.add_or_fail(path, &options);
        }
        let marked: HashSet<PathBuf> = textgrids.iter().map(|own| own.with_extension("")).collect();
        let mut unmarked = recordings
            .iter()
            .filter(|own| !marked.contains(*own) && !marked.contains(&own.with_extension("")));
        if let Some(first) = unmarked.next() {
            let text = format!(
                "passed over recordings with no TextGrid, such as {}: {}",
                first.display(),
                1 + unmarked.count()
            );
            self.reporter.tell(Severity::Warning, None, text);
        }
        self.found.roots.push(root.unwrap_or(folder.to_owned()));
        Ok(())
    }

    fn add_list(&mut self, list: &Path) -> Result<()> {
        self.add_manifest(list, read_manifest(list, &self.options.manifest)?)
    }

    /// A list may name shards in place of recordings.
    fn add_manifest(&mut self, list: &Path, mut listing: Listing) -> Result<()> {
        for entry in std::mem::take(&mut listing.entries) {
            match &entry.source {
                Source::File(path)
                    if let Some(kind @ (Kind::Tar | Kind::Zip | Kind::Parquet)) =
                        Kind::named(path) =>
                {
                    match entry.span {
                        Some(_) => self.found.entries.push(Entry::unusable(path, kind.refusal())),
                        None => self.add_other(path, kind, false),
                    }
                }
                _ => self.found.entries.push(entry),
            }
        }
        self.add_listing(list, listing);
        Ok(())
    }

    fn add_listing(&mut self, list: &Path, listing: Listing) {
        listing.notes.iter().for_each(|note| self.note(list, note));
        self.found.roots.extend(listing.root);
        self.found.entries.extend(listing.entries);
        self.found.lists.push(list.to_owned());
    }

    fn note(&self, input: &Path, note: &str) {
        self.reporter.note(format!("{}: {note}", input.display()));
    }

    fn add_script(&mut self, script: &Path) -> Result<()> {
        let is_in_folder = script.ends_with("wav.scp") || script.ends_with("wav.scp.gz");
        let folder = script.with_file_name("");
        let beside = |name| kaldi_file(&folder, name).filter(|_| is_in_folder);
        let segments = self.options.segments.clone().or_else(|| beside("segments"));
        let listing =
            cepstra_io::read_kaldi_script(script, segments.as_deref(), &self.options.manifest)?;
        if let (Some(path), None) = (&segments, &self.options.segments) {
            self.reporter.note(format!("cutting the recordings by {}", path.display()));
        }
        if is_in_folder {
            let start = self.found.entries.len();
            self.found.kaldi_folders.push((start..start + listing.entries.len(), folder.clone()));
        }
        self.add_listing(script, listing);
        self.found.lists.extend(KALDI_FILES.into_iter().filter_map(beside).chain(segments));
        Ok(())
    }
}

/// Refuses Kaldi's `ark:…` and `scp:…`, which would pass for odd file names.
pub fn refuse_specifier(path: &Path) -> Result<()> {
    let name = path.to_string_lossy();
    let options = name.split_once(':').map_or("", |(options, _)| options);
    require!(
        !options.split(',').any(|option| matches!(option, "ark" | "scp")) || path.exists(),
        "`{name}` is a Kaldi specifier; give the plain path. `Options::output = feats.ark` also \
         writes feats.scp, \
         and `Options::format = ark` with no output writes to standard output"
    );
    Ok(())
}
