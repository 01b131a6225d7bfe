//! From a job's inputs to a list of utterances.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::path::{Path, PathBuf};

use cepstra_io::kinds::{self, Start, has_extension_under_gzip};
use cepstra_io::spelling::look_alikes;
use cepstra_io::{Entry, Listing, Source, naming};

use super::assignments::Assignments;
use super::scan::scan;
use super::utterance::{Kind, Utterance};
use crate::error::{Result, refuse, require};
use crate::files::kaldi_file;
use crate::options::{Options, Shard};
use crate::progress::Severity;
use crate::reporter::Reporter;
use crate::settings::Settings;

const LIST_EXTENSIONS: &[&str] = &["txt", "lst", "list", "csv", "tsv", "json", "jsonl"];
const KALDI_FILES: [&str; 6] = ["segments", "utt2spk", "spk2utt", "spk2warp", "utt2warp", "text"];

pub struct Corpus {
    pub utterances: Vec<Utterance>,
    /// Whether the call names one recording, and no folder or list.
    pub is_single: bool,
    /// The lists and tables that belong to it.
    pub lists: Vec<PathBuf>,
    /// For the members of tar files.
    pub assignments: Assignments,
    /// The utterances of each `wav.scp`, and its folder.
    pub kaldi_folders: Vec<(Range<usize>, PathBuf)>,
}

impl Corpus {
    pub fn gather(options: &Options, settings: &Settings, reporter: &Reporter) -> Result<Self> {
        let mut inputs = Inputs { options, settings, reporter, found: Found::default() };
        options.inputs.iter().try_for_each(|input| inputs.add(input))?;
        options.lists.iter().try_for_each(|list| inputs.add_list(list))?;
        let Found { entries, roots, mut lists, recordings, tars, kaldi_folders } = inputs.found;
        require!(!entries.is_empty(), "the inputs hold no recordings");
        require!(
            options.segments.as_ref().is_none_or(|segments| lists.contains(segments)),
            "`Options::segments` needs a wav.scp as input"
        );
        lists.extend(
            [&options.utt2spk, &options.spk2warp, &options.utt2warp, &options.spk2order]
                .into_iter()
                .flatten()
                .cloned(),
        );

        let mut corpus = Self {
            utterances: named(entries, &roots, &tars)?,
            is_single: recordings == 1 && options.inputs.len() + options.lists.len() == 1,
            lists,
            assignments: Assignments::new(options, settings)?,
            kaldi_folders,
        };
        corpus.check_commands(options)?;
        corpus.rank();
        corpus.assign(options, settings, reporter)?;
        Ok(corpus)
    }

    pub fn shard_range(&self, shard: Option<Shard>) -> Range<usize> {
        let len = self.utterances.len();
        shard.map_or(0..len, |shard| shard.range(len))
    }

    pub fn shard(&self, shard: Option<Shard>) -> Vec<&Utterance> {
        self.utterances[self.shard_range(shard)].iter().collect()
    }

    fn check_commands(&self, options: &Options) -> Result<()> {
        for utterance in self.utterances.iter().filter(|_| !options.allow_commands) {
            if let Source::Command(command) = &utterance.entry.source {
                refuse!(
                    "{} is the output of a command, `{command}`; if you trust the list, pass \
                     `Options::allow_commands = true`",
                    utterance.key
                );
            }
        }
        Ok(())
    }

    fn rank(&mut self) {
        let mut firsts = HashMap::new();
        for (position, Utterance { entry, rank, .. }) in self.utterances.iter_mut().enumerate() {
            *rank = match entry.span {
                Some(_) => *firsts.entry(&entry.source).or_insert(position),
                None => position,
            };
        }
    }

    fn assign(
        &mut self,
        options: &Options,
        settings: &Settings,
        reporter: &Reporter,
    ) -> Result<()> {
        let len = self.utterances.len();
        let mut apply = |range: Range<usize>, assignments: &Assignments| -> Result<()> {
            let part = &mut self.utterances[range];
            part.iter_mut().for_each(|utterance| assignments.apply(utterance));
            let warp = part.iter().filter_map(|utterance| utterance.warp).find(|&warp| warp != 1.0);
            if let (Some(path), Some(warp)) = (assignments.warps_path(), warp) {
                settings.check_warps(warp, path)?;
                reporter.note(format!("warping the frequencies by {}", path.display()));
            }
            if assignments.needs_speakers() {
                warn_of_look_alikes(part, reporter);
            }
            Ok(())
        };
        let mut done = 0;
        for (range, folder) in self.kaldi_folders.clone() {
            apply(done..range.start, &self.assignments)?;
            done = range.end;
            apply(range, &self.assignments.in_folder(&folder, options)?)?;
        }
        apply(done..len, &self.assignments)?;
        // If no utterance can be used, it is the call that is wrong.
        if !self.utterances.iter().any(|utterance| utterance.has_output() || utterance.is_packed())
        {
            self.utterances[0].entry.source.check()?;
        }
        Ok(())
    }
}

fn named(mut entries: Vec<Entry>, roots: &[PathBuf], tars: &[PathBuf]) -> Result<Vec<Utterance>> {
    let is_tar = |entry: &Entry| match &entry.source {
        Source::File(path) => kinds::is_named_tar(path) || tars.contains(path),
        _ => false,
    };
    // With an id, a tar file's path has no bearing on the names of other inputs.
    entries
        .iter_mut()
        .filter(|entry| is_tar(entry))
        .for_each(|entry| entry.id = Some(String::new()));
    let names = naming::names(&entries, roots)?;
    let utterance = |(entry, name)| {
        let kind = if is_tar(&entry) { Kind::Packed } else { Kind::Listed };
        Utterance::new(entry, name, kind)
    };
    Ok(entries.into_iter().zip(names).map(utterance).collect())
}

fn warn_of_look_alikes(utterances: &[Utterance], reporter: &Reporter) {
    let speakers: BTreeSet<&String> =
        utterances.iter().filter_map(|own| own.entry.speaker.as_ref()).collect();
    let speakers: Vec<String> = speakers.into_iter().cloned().collect();
    if let Some((first, second)) = look_alikes(&speakers) {
        let text = format!(
            "`{first}` and `{second}` count as two speakers; if they are one, spell them the same"
        );
        reporter.tell(Severity::Warning, None, text);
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

#[derive(Default)]
struct Found {
    entries: Vec<Entry>,
    /// The folders that outputs mirror from.
    roots: Vec<PathBuf>,
    lists: Vec<PathBuf>,
    /// The number of inputs that name a recording.
    recordings: usize,
    /// The tar files that are not named so.
    tars: Vec<PathBuf>,
    /// The entries of each `wav.scp`, and its folder.
    kaldi_folders: Vec<(Range<usize>, PathBuf)>,
}

struct Inputs<'a> {
    options: &'a Options,
    settings: &'a Settings,
    reporter: &'a Reporter<'a>,
    found: Found,
}

impl Inputs<'_> {
    fn add(&mut self, input: &Path) -> Result<()> {
        refuse_specifier(input)?;
        let takes_raw = self.settings.audio.raw.is_some();
        if input == "-" {
            self.add_recording(Source::StandardInput);
        } else if input.is_dir() {
            match kaldi_file(input, "wav.scp") {
                Some(script) => self.add_script(&script)?,
                None => self.add_folder(input),
            }
        } else if has_extension_under_gzip(input, &["scp"]) {
            self.add_script(input)?;
        } else if kinds::is_named_tar(input) {
            self.found.entries.push(Entry::new(Source::File(input.to_owned())));
        } else if kinds::is_named_audio(input, takes_raw)
            || input.is_file() && cepstra_io::is_audio(input)
        {
            self.add_recording(Source::File(input.to_owned()));
        } else if has_extension_under_gzip(input, LIST_EXTENSIONS) {
            self.add_list(input)?;
        } else {
            self.add_by_content(input, takes_raw)?;
        }
        Ok(())
    }

    fn add_by_content(&mut self, input: &Path, takes_raw: bool) -> Result<()> {
        let start = kinds::start_of(input);
        if start == Start::Tar {
            self.found.tars.push(input.to_owned());
            self.found.entries.push(Entry::new(Source::File(input.to_owned())));
            return Ok(());
        }
        if start == Start::Text && !takes_raw {
            // A README among recordings, or a playlist of addresses, is one input that fails.
            let is_real = |entry: &Entry| entry.source.file().is_some_and(Path::is_file);
            match cepstra_io::read_manifest(input, &self.options.manifest) {
                Ok(listing) if listing.entries.iter().any(is_real) => {
                    self.add_listing(input, listing);
                    return Ok(());
                }
                Err(error) if self.options.inputs.len() == 1 => return Err(error.into()),
                _ => {}
            }
        }
        self.add_recording(Source::File(input.to_owned()));
        Ok(())
    }

    fn add_recording(&mut self, source: Source) {
        self.found.recordings += 1;
        self.found.entries.push(Entry::new(source));
    }

    fn add_folder(&mut self, folder: &Path) {
        let mut scan = scan(folder, self.settings.audio.raw.is_some());
        // Each is one failed input, and the rest go on.
        for problem in scan.problems {
            self.reporter.tell(Severity::Failure, None, problem);
        }
        // Beside recordings, a tar file is more likely what they were unpacked from.
        if scan.recordings.is_empty() {
            scan.others -= scan.tars.len();
            scan.recordings = scan.tars;
        }
        if scan.others > 0 {
            self.reporter.note(format!(
                "{}: passed over files that are not audio: {}",
                folder.display(),
                scan.others
            ));
        }
        self.found
            .entries
            .extend(scan.recordings.into_iter().map(|path| Entry::new(Source::File(path))));
        self.found.roots.push(folder.to_owned());
    }

    fn add_list(&mut self, list: &Path) -> Result<()> {
        self.add_listing(list, cepstra_io::read_manifest(list, &self.options.manifest)?);
        Ok(())
    }

    fn add_listing(&mut self, list: &Path, listing: Listing) {
        listing
            .notes
            .iter()
            .for_each(|note| self.reporter.note(format!("{}: {note}", list.display())));
        self.found.roots.extend(listing.root);
        self.found.entries.extend(listing.entries);
        self.found.lists.push(list.to_owned());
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
