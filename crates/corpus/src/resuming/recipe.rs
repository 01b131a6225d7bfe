//! What an output is made from, beyond the configuration that its record has.

use std::fmt::Display;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use cepstra_io::{Source, naming};
use serde::{Deserialize, Serialize};

use super::fingerprint;
use crate::inputs::utterance::{Kind, Utterance};
use crate::settings::Settings;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Recipe {
    /// An absolute path, or a command.
    pub source: String,
    /// The segment, the rate, the warp, the order and the speaker, as far as they apply.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub part: String,
    pub audio: Stamp,
    /// Of all the bytes of an archive's member, whose stamp has no time. Ledgers of 0.2 have none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checksum: Option<u64>,
    /// The digest of the utterances that share their statistics with this one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub pool: Option<u64>,
}

/// The state of the audio.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Stamp {
    /// There is no such file, or a command names none.
    Absent,
    /// It comes from a pipe, or cannot be looked at, and so may differ every time.
    Fleeting,
    #[serde(untagged)]
    Is(u64),
}

impl Stamp {
    fn number(self) -> u64 {
        if let Self::Is(number) = self { number } else { 0 }
    }
}

impl Recipe {
    /// Whether the output of the `earlier` recipe may stand for this one's. Audio is often deleted
    /// once its features are made.
    pub fn allows(&self, earlier: &Self) -> bool {
        (self.source == earlier.source || self.is_gone_with(earlier))
            && self.part == earlier.part
            && (earlier.checksum.is_none() || self.checksum == earlier.checksum)
            && match self.audio {
                Stamp::Absent => earlier.audio != Stamp::Absent || self.pool == earlier.pool,
                Stamp::Fleeting => false,
                Stamp::Is(_) => self.audio == earlier.audio && self.pool == earlier.pool,
            }
    }

    /// Whether both name a file of one name that is nowhere. A list cannot tell which of the
    /// folders that its names may start from had a file that is gone.
    fn is_gone_with(&self, earlier: &Self) -> bool {
        let [own, earlier] = [&self.source, &earlier.source].map(Path::new);
        self.audio == Stamp::Absent
            && !self.source.ends_with('|')
            && own.file_name() == earlier.file_name()
            && !earlier.exists()
    }

    /// Whether it was made from a file that is no longer there. Of a command that is not known.
    pub fn has_lost_audio(&self) -> bool {
        let source = &self.source[..];
        let holders = source.match_indices(" in ").map(|(at, mark)| &source[at + mark.len()..]);
        let mut files = holders.chain([source]).chain(source.rsplit_once(':').map(|own| own.0));
        matches!(self.audio, Stamp::Is(_))
            && !source.ends_with('|')
            && !files.any(|file| Path::new(file).exists())
    }

    pub fn digest(&self) -> u64 {
        let stamp = self.checksum.unwrap_or(self.audio.number());
        crc32fast::hash(format!("{}\n{}\n{stamp}", self.source, self.part).as_bytes()).into()
    }
}

/// Makes recipes. The segments of a recording share one look at it.
pub struct Recipes {
    current_folder: Option<PathBuf>,
    latest: Option<(Source, String, Stamp)>,
    /// The file that the latest recipe looked at. Opening it again would cost a tenth of a short clip.
    opened: Option<(PathBuf, File)>,
}

impl Recipes {
    pub fn new() -> Self {
        Self { current_folder: std::env::current_dir().ok(), latest: None, opened: None }
    }

    pub fn take_file(&mut self, path: &Path) -> Option<File> {
        self.opened.take().filter(|(own, _)| own == path).map(|(_, file)| file)
    }

    pub fn of(&mut self, utterance: &Utterance, settings: &Settings) -> Recipe {
        let entry = &utterance.entry;
        let (source, audio) = match (&utterance.kind, &self.latest) {
            (Kind::Member(member), _) => (
                format!("{} in {}", member.name, self.name(&entry.source)),
                Stamp::Is(member.bytes.fingerprint),
            ),
            (_, Some((source, name, stamp))) if *source == entry.source => (name.clone(), *stamp),
            _ => (self.name(&entry.source), self.stamp(&entry.source, settings)),
        };
        self.latest = entry.span.map(|_| (entry.source.clone(), source.clone(), audio));

        let speaker = entry.speaker.as_ref().filter(|_| settings.speakers.is_some());
        let mut part = String::new();
        let mut add = |what, value: Option<&dyn Display>| {
            part.extend(value.map(|value| format!("{what} {value}; ")));
        };
        if let Some(span) = &entry.span {
            add(if span.is_in_samples() { "from sample" } else { "from" }, Some(&span.start));
            add("to", span.end.as_ref().map(|end| end as _));
            add("channel", span.channel.as_ref().map(|channel| channel as _));
        }
        // The usual rate goes unsaid, as in the ledgers of 0.2.
        let is_other = |rate: &u32| {
            settings.run.resample.is_none() && settings.rate.is_some_and(|own| own != *rate)
        };
        add("rate", entry.sample_rate.as_ref().filter(|own| is_other(own)).map(|rate| rate as _));
        add("warp", utterance.warp.as_ref().map(|warp| warp as _));
        add("order", utterance.order.as_ref().map(|order| order as _));
        add("speaker", speaker.map(|speaker| speaker as _));
        let pool =
            speaker.and_then(|speaker| Some(settings.speakers.as_ref()?.get(speaker)?.digest));
        let checksum = match &utterance.kind {
            Kind::Member(member) => fingerprint::of_all(member.bytes.reader()).ok(),
            _ => None,
        };
        Recipe { source, part, audio, checksum, pool }
    }

    fn name(&self, source: &Source) -> String {
        let absolute = |path: &Path| {
            naming::absolute_from(self.current_folder.as_deref(), path)
                .unwrap_or_else(|_| path.to_owned())
        };
        match source {
            Source::File(path) => absolute(path).display().to_string(),
            Source::Embedded { file, offset, .. } => {
                format!("{}:{offset}", absolute(file).display())
            }
            Source::Row { file, column, row } => {
                format!("row {row} of column {column} in {}", absolute(file).display())
            }
            other => other.to_string(),
        }
    }

    fn stamp(&mut self, source: &Source, settings: &Settings) -> Stamp {
        if let Source::Command(command) = source {
            return stamp_of_command(
                command,
                settings.working_folder.as_deref().unwrap_or(Path::new("")),
            );
        }
        let Some(path) = source.file() else { return Stamp::Fleeting };
        // A named pipe cannot be opened twice.
        if settings.opened.holds(source) {
            return Stamp::Fleeting;
        }
        self.opened = None;
        match File::open(path) {
            Ok(file) => stamp_of_file(&self.opened.insert((path.to_owned(), file)).1),
            Err(error) if error.kind() == io::ErrorKind::NotFound => Stamp::Absent,
            Err(_) => Stamp::Fleeting,
        }
    }
}

fn stamp_of_file(file: &File) -> Stamp {
    let metadata = file.metadata().ok().filter(|metadata| metadata.is_file());
    metadata
        .and_then(|metadata| fingerprint::with_time(file, &metadata).ok())
        .map_or(Stamp::Fleeting, Stamp::Is)
}

/// Of the files that the command names, such as `a.sph` in `sph2pipe -f wav a.sph`.
fn stamp_of_command(command: &str, folder: &Path) -> Stamp {
    let words = command.split(|c: char| c.is_whitespace() || "|;<>&='\"".contains(c));
    let quoted = ['"', '\''].into_iter().flat_map(|quote| command.split(quote).skip(1).step_by(2));
    // A program has no extension, and building it again changes no audio.
    let files = words.chain(quoted).map(|word| folder.join(word)).filter(|path| {
        path.is_file() && (path.extension().is_some() || cepstra_io::is_audio(path))
    });
    let stamps = files.flat_map(File::open).map(|file| stamp_of_file(&file).number());
    stamps.reduce(u64::wrapping_add).map_or(Stamp::Absent, Stamp::Is)
}
