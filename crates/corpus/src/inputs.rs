//! From the command's arguments to a list of utterances.

use std::path::{Path, PathBuf};

use cepstra_io::{Entry, Source, naming};

use crate::error::{Result, refuse, require};
use crate::files::has_extension;
use crate::options::{CmvnScope, Options, Shard};
use crate::progress::Level;
use crate::reporter::Reporter;
use crate::scan::scan;
use crate::settings::Settings;
use crate::utterance::Utterance;

const LIST_EXTENSIONS: &[&str] = &["txt", "lst", "list", "csv", "tsv"];

pub struct Corpus {
    pub utterances: Vec<Utterance>,
    /// Whether the call names one recording, and no folder or list.
    pub is_single: bool,
    /// The lists that were read.
    pub lists: Vec<PathBuf>,
}

impl Corpus {
    pub fn gather(options: &Options, settings: &Settings, reporter: &Reporter) -> Result<Self> {
        let mut found = Found {
            options,
            settings,
            reporter,
            entries: Vec::new(),
            roots: Vec::new(),
            lists: Vec::new(),
            recordings: 0,
        };
        options.inputs.iter().try_for_each(|input| found.add(input))?;
        options.lists.iter().try_for_each(|list| found.add_list(list))?;
        require!(!found.entries.is_empty(), "the inputs hold no recordings");
        require!(
            options.segments.as_ref().is_none_or(|segments| found.lists.contains(segments)),
            "--segments needs a wav.scp as input"
        );

        let Found { entries, roots, mut lists, recordings, .. } = found;
        let names = naming::names(&entries, &roots)?;
        let named =
            |(entry, name): (_, PathBuf)| Utterance { entry, key: naming::key(&name), name };
        let mut utterances: Vec<Utterance> = entries.into_iter().zip(names).map(named).collect();
        if let Some(path) = &options.utt2spk {
            let mut speakers = cepstra_io::read_utt2spk(path)?;
            utterances
                .iter_mut()
                .for_each(|utterance| utterance.entry.speaker = speakers.remove(&utterance.key));
            lists.push(path.clone());
        }
        for utterance in &utterances {
            if let (Source::Command(command), false) =
                (&utterance.entry.source, options.allow_commands)
            {
                refuse!(
                    "{} is the output of a command, `{command}`; if you trust the list, pass --allow-commands",
                    utterance.label()
                );
            }
            let lacks_speaker =
                settings.scope == Some(CmvnScope::Speaker) && utterance.entry.speaker.is_none();
            require!(
                !lacks_speaker,
                "`{}` has no speaker; give one in --utt2spk, or in a manifest's column `speaker`",
                utterance.key
            );
        }
        Ok(Self {
            utterances,
            is_single: recordings == 1 && options.inputs.len() + options.lists.len() == 1,
            lists,
        })
    }

    pub fn shard(&self, shard: Option<Shard>) -> Vec<&Utterance> {
        let len = self.utterances.len();
        self.utterances[shard.map_or(0..len, |shard| shard.range(len))].iter().collect()
    }
}

/// Refuses Kaldi's `ark:…` and `scp:…`, which would pass for odd file names.
pub fn refuse_specifier(path: &Path) -> Result<()> {
    let name = path.to_string_lossy();
    let options = name.split_once(':').map_or("", |(options, _)| options);
    require!(
        path.exists() || !options.split(',').any(|option| matches!(option, "ark" | "scp")),
        "`{name}` is a Kaldi specifier; give the plain path. `-o feats.ark` also writes feats.scp, \
         and `--format ark` with no -o writes to standard output"
    );
    Ok(())
}

struct Found<'a> {
    options: &'a Options,
    settings: &'a Settings,
    reporter: &'a Reporter<'a>,
    entries: Vec<Entry>,
    /// The folders that outputs mirror from.
    roots: Vec<PathBuf>,
    lists: Vec<PathBuf>,
    /// The number of arguments that name a recording.
    recordings: usize,
}

impl Found<'_> {
    fn add(&mut self, input: &Path) -> Result<()> {
        refuse_specifier(input)?;
        if input.join("wav.scp").is_file() {
            self.add_script(&input.join("wav.scp"))
        } else if input.is_dir() {
            self.add_folder(input);
            Ok(())
        } else if has_extension(input, &["scp"]) {
            self.add_script(input)
        } else if has_extension(input, LIST_EXTENSIONS) && !cepstra_io::is_audio(input) {
            self.add_list(input)
        } else {
            self.recordings += 1;
            self.entries.push(Entry::new(if input == "-" {
                Source::StandardInput
            } else {
                Source::File(input.to_owned())
            }));
            Ok(())
        }
    }

    fn add_folder(&mut self, folder: &Path) {
        let scan = scan(folder, self.settings.audio.raw.is_some());
        // Each is one failed input, and the rest go on.
        for problem in scan.problems {
            self.reporter.tell(Level::Failure, None, problem);
        }
        if scan.others > 0 {
            self.reporter.note(format!(
                "{}: passed over files that are not audio: {}",
                folder.display(),
                scan.others
            ));
        }
        self.entries.extend(scan.recordings.into_iter().map(|path| Entry::new(Source::File(path))));
        self.roots.push(folder.to_owned());
    }

    fn add_list(&mut self, list: &Path) -> Result<()> {
        let entries = cepstra_io::read_list(list)?;
        self.roots.extend(naming::list_root(list, &entries)?);
        self.entries.extend(entries);
        self.lists.push(list.to_owned());
        Ok(())
    }

    fn add_script(&mut self, script: &Path) -> Result<()> {
        let beside = |name| {
            Some(script.with_file_name(name))
                .filter(|path| script.ends_with("wav.scp") && path.is_file())
        };
        let segments = self.options.segments.clone().or_else(|| beside("segments"));
        let mut entries = cepstra_io::read_wav_scp(script, segments.as_deref())?;
        if let (Some(path), None) = (&segments, &self.options.segments) {
            self.reporter.note(format!("cutting the recordings by {}", path.display()));
        }
        let speakers = beside("utt2spk");
        if let (Some(path), None, Some(CmvnScope::Speaker)) =
            (&speakers, &self.options.utt2spk, self.settings.scope)
        {
            let mut speakers = cepstra_io::read_utt2spk(path)?;
            entries.iter_mut().for_each(|entry| {
                entry.speaker = entry.id.as_ref().and_then(|id| speakers.remove(id))
            });
        }
        self.entries.extend(entries);
        self.lists.extend([Some(script.to_owned()), segments, speakers].into_iter().flatten());
        Ok(())
    }
}
