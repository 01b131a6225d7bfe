//! From a job's inputs to a list of utterances.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::path::PathBuf;

use cepstra_io::spelling::look_alikes;
use cepstra_io::{Entry, Source, naming};

use super::assignments::Assignments;
use super::found::Found;
use super::utterance::{Kind, Utterance};
use crate::error::{Result, refuse, require};
use crate::options::{Options, Shard};
use crate::progress::Severity;
use crate::reporter::Reporter;
use crate::settings::Settings;

pub struct Corpus {
    pub utterances: Vec<Utterance>,
    /// Whether the call names one recording, and no folder or list.
    pub is_single: bool,
    /// The lists and tables that belong to it.
    pub lists: Vec<PathBuf>,
    /// For the members of tar and zip files.
    pub assignments: Assignments,
    /// The utterances of each `wav.scp`, and its folder.
    pub kaldi_folders: Vec<(Range<usize>, PathBuf)>,
}

impl Corpus {
    pub fn gather(options: &Options, settings: &Settings, reporter: &Reporter) -> Result<Self> {
        let Found { entries, roots, mut lists, recordings, packs, kaldi_folders } =
            Found::among(options, settings, reporter)?;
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
            utterances: named(entries, &roots, &packs)?,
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

fn named(
    mut entries: Vec<Entry>,
    roots: &[PathBuf],
    packs: &HashMap<PathBuf, bool>,
) -> Result<Vec<Utterance>> {
    let kind = |entry: &Entry| match &entry.source {
        Source::File(path) if !packs.is_empty() => {
            packs.get(path).map(|&is_among_others| Kind::Packed { is_among_others })
        }
        _ => None,
    };
    // With an id, an archive's path has no bearing on the names of other inputs.
    for entry in entries.iter_mut().filter(|entry| kind(entry).is_some()) {
        entry.id = Some(String::new());
    }
    let names = naming::names(&entries, roots)?;
    let utterance = |(entry, name)| {
        let kind = kind(&entry).unwrap_or(Kind::Listed);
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
