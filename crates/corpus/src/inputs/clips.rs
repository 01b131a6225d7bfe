//! A job's inputs as clips that can be read in any order, for work that holds them all at once.

use std::collections::HashSet;
use std::io;
use std::path::{Path, PathBuf};

use cepstra_io::{Audio, AudioReader, Channel, Entry, KaldiTable, ParquetAudio, Source, naming};

use super::gather::Corpus;
use super::members::Members;
use super::opening::open;
use super::utterance::{Kind, Utterance};
use crate::error::{Error, Result};
use crate::files::kaldi_file;
use crate::options::Options;
use crate::progress::{Message, Progress, Severity};
use crate::reporter::Reporter;
use crate::resuming::recipe::Recipes;
use crate::settings::Settings;
use crate::work::spool::Store;

/// The inputs of a job.
pub struct Clips {
    /// In the order of the inputs, with the members of each tar or zip file in its place.
    pub clips: Vec<Clip>,
    /// The parts of folders that cannot be read.
    pub problems: Vec<String>,
    /// What reads their audio.
    pub loader: Loader,
}

/// One utterance.
pub struct Clip {
    utterance: Utterance,
    /// Its line in a Kaldi folder's `text`.
    pub transcript: Option<String>,
    /// Its path in its tar or zip file, or from the folder of its input; or else its key.
    pub place: PathBuf,
}

/// Reads clips as a job would.
pub struct Loader(Settings);

/// Passes on all but failures, which the caller is given together.
struct WithoutFailures<'a>(&'a dyn Progress);

impl Progress for WithoutFailures<'_> {
    fn tell(&self, message: &Message) {
        if message.severity != Severity::Failure {
            self.0.tell(message);
        }
    }
}

impl Clips {
    /// Lists the inputs of `options`, with the speakers that Kaldi's tables give.
    pub fn list(options: &Options, progress: &dyn Progress) -> Result<Self> {
        options.check()?;
        let progress = WithoutFailures(progress);
        let reporter = Reporter::new(&progress);
        let settings = Settings::new(options)?;
        let Corpus { utterances, kaldi_folders, .. } =
            Corpus::gather(options, &settings, &reporter)?;
        let folder_of = |input: &PathBuf| {
            naming::absolute(&if input.is_dir() { input.clone() } else { input.join("..") })
        };
        let inputs = options.inputs.iter().chain(&options.lists);
        let roots: Vec<PathBuf> = inputs.map(folder_of).collect::<Result<_, _>>()?;
        let mut listed: Vec<Clip> =
            utterances.into_iter().map(|utterance| Clip::new(utterance, &roots)).collect();
        for (range, folder) in kaldi_folders {
            read_kaldi_folder(&mut listed[range], &folder, options)?;
        }
        let mut clips = with_members(listed, settings.audio.raw.is_some());
        if let Some(path) = &options.utt2spk {
            assign_speakers(&mut clips, path)?;
        }
        let problems = reporter.take_summary().failures.iter().map(Message::to_string).collect();
        Ok(Self { clips, problems, loader: Loader(settings) })
    }
}

fn read_kaldi_folder(clips: &mut [Clip], folder: &Path, options: &Options) -> Result<()> {
    if let (Some(path), None) = (kaldi_file(folder, "utt2spk"), &options.utt2spk) {
        assign_speakers(clips, &path)?;
    }
    if let Some(path) = kaldi_file(folder, "text") {
        let table = KaldiTable::of_transcripts(path)?;
        clips.iter_mut().for_each(|clip| clip.transcript = table.get(clip.key()).ok().cloned());
    }
    Ok(())
}

fn assign_speakers(clips: &mut [Clip], utt2spk: &Path) -> Result<()> {
    let table = KaldiTable::of_speakers(utt2spk)?;
    for Clip { utterance, .. } in clips.iter_mut().filter(|clip| clip.utterance.has_output()) {
        match table.get(&utterance.key) {
            Ok(speaker) => utterance.entry.speaker = Some(speaker.clone()),
            Err(unusable) => utterance.entry.source = unusable,
        }
    }
    Ok(())
}

fn with_members(listed: Vec<Clip>, takes_raw: bool) -> Vec<Clip> {
    let store = Store::default();
    let mut clips = Vec::new();
    let mut rows = ParquetAudio::default();
    for mut clip in listed {
        if !clip.utterance.is_packed() {
            clip.utterance = clip.utterance.with_row(&mut rows).unwrap_or(clip.utterance);
            clips.push(clip);
            continue;
        }
        let mut members = Members::new(&clip.utterance, takes_raw);
        let mut keys = HashSet::new();
        while let Some(member) = members.next(&mut keys, &store) {
            clips.push(Clip::new(member, &[]));
        }
    }
    clips
}

impl Clip {
    fn new(utterance: Utterance, roots: &[PathBuf]) -> Self {
        let within = || {
            let path = naming::absolute(utterance.entry.source.file()?).ok()?;
            roots.iter().find_map(|root| Some(path.strip_prefix(root).ok()?.to_owned()))
        };
        let place = match &utterance.kind {
            Kind::Member(member) => member.name.trim_start_matches("./").into(),
            _ if matches!(utterance.entry.source, Source::Row { .. }) => {
                utterance.key.clone().into()
            }
            _ => within().unwrap_or_else(|| utterance.key.clone().into()),
        };
        Self { utterance, transcript: None, place }
    }

    /// What its list says of it.
    pub fn entry(&self) -> &Entry {
        &self.utterance.entry
    }

    /// The key that its features would have.
    pub fn key(&self) -> &str {
        &self.utterance.key
    }

    /// Its recording, and the part of that which it is.
    pub fn name(&self) -> String {
        let Entry { source, span, .. } = self.entry();
        if let Kind::Member(member) = &self.utterance.kind {
            return format!("{} in {source}", member.name);
        }
        let Some(span) = span else { return source.to_string() };
        let end = span.end.map_or("end".into(), |end| end.to_string());
        let channel = span.channel.map(|index| format!(", channel {index}")).unwrap_or_default();
        format!("{source} [{} to {end}{channel}]", span.start)
    }

    /// Whether both are cut from one recording, which need then be opened only once.
    pub fn shares_recording(&self, other: &Self) -> bool {
        let (own, other) = (self.entry(), other.entry());
        own.span.is_some() && other.span.is_some() && own.source == other.source
    }
}

impl Loader {
    /// The audio of each of `clips`, which share their recording. An error names its clip.
    pub fn load(&self, clips: &[Clip]) -> Vec<io::Result<Audio<f32>>> {
        let mut reader = None;
        let load = |clip: &Clip| {
            self.read(clip, &mut reader).map_err(|error| {
                let kind = error.io_kind().unwrap_or(io::ErrorKind::Other);
                let reason = match (error, &clip.entry().source) {
                    (Error::Work { error, .. }, Source::File(_)) => error.innermost().to_string(),
                    (error, _) => error.to_string(),
                };
                io::Error::new(kind, format!("{}: {reason}", clip.name()))
            })
        };
        clips.iter().map(load).collect()
    }

    fn read(&self, clip: &Clip, shared: &mut Option<AudioReader>) -> Result<Audio<f32>> {
        let settings = &self.0;
        let mut reader = match shared.take() {
            Some(reader) => reader,
            None => open(&clip.utterance, settings, &mut Recipes::new())?,
        };
        let mut warning = None;
        if let Some(span) = clip.entry().span {
            reader.set_channel(span.channel.map_or(settings.audio.channel, Channel::Index))?;
            warning = cepstra_io::select_span(&mut reader, span)?;
        }
        let rate = clip.entry().rate(reader.info().sample_rate)?;
        if settings.run.resample.is_none() {
            reader.resample(rate)?;
        }
        let mut audio = reader.read_all()?;
        audio.warnings.extend(warning);
        *shared = Some(reader);
        Ok(audio)
    }
}
