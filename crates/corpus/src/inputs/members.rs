//! The recordings in a tar or zip file, as utterances.

use std::collections::{HashSet, VecDeque};
use std::fs::File;
use std::path::{Component, Path, PathBuf};

use cepstra_io::kinds::{self, is_named_audio};
use cepstra_io::{Archive, Entry, Source, open_archive, starts_as_audio};

use super::scan::may_hold_audio;
use super::utterance::{Kind, Member, Utterance};
use crate::error::{Error, Result};
use crate::resuming::fingerprint;
use crate::work::spool::{Spool, Store};

pub struct Members {
    path: PathBuf,
    /// None before the first member.
    reader: Option<Box<dyn Archive>>,
    /// What was read before its turn.
    ahead: VecDeque<Utterance>,
    takes_raw: bool,
    is_among_others: bool,
    has_audio: bool,
    has_ended: bool,
}

impl Members {
    pub fn new(pack: &Utterance, takes_raw: bool) -> Self {
        Self {
            path: pack.entry.source.file().map(Path::to_owned).unwrap_or_default(),
            reader: None,
            ahead: VecDeque::new(),
            takes_raw,
            is_among_others: matches!(pack.kind, Kind::Packed { is_among_others: true }),
            has_audio: false,
            has_ended: false,
        }
    }

    /// The next recording, or an unusable utterance for whatever is wrong. `keys` are those taken.
    pub fn next(&mut self, keys: &mut HashSet<String>, store: &Store) -> Option<Utterance> {
        let utterance = self.ahead.pop_front().or_else(|| self.read(store))?;
        Some(match &utterance.kind {
            Kind::Member(member) if !keys.insert(utterance.key.clone()) => self.faulty(
                &member.name,
                "would share its output's name with an earlier input; give each its own output",
            ),
            _ => utterance,
        })
    }

    /// One recording more than at the last look. [`next`](Self::next) gives it again.
    pub fn look_ahead(&mut self, store: &Store) -> Option<Utterance> {
        self.read(store).inspect(|utterance| self.ahead.push_back(utterance.clone()))
    }

    fn read(&mut self, store: &Store) -> Option<Utterance> {
        if self.has_ended {
            return None;
        }
        let reason = match self.next_recording(store) {
            Ok(Some(utterance)) => return Some(utterance),
            Ok(None) if self.has_audio || self.is_among_others => None,
            Ok(None) => Some("no member is a recording".to_owned()),
            Err(Error::Work { error, .. }) => Some(error.innermost().to_string()),
            Err(error) => Some(error.to_string()),
        };
        self.has_ended = true;
        reason.map(|reason| self.unusable(reason))
    }

    fn next_recording(&mut self, store: &Store) -> Result<Option<Utterance>> {
        let mut reader = self.reader.take().map_or_else(|| open_archive(&self.path), Ok)?;
        while let Some(member) = reader.next_member()? {
            if let Some(utterance) = self.utterance(member, &mut *reader, store)? {
                self.has_audio = true;
                self.reader = Some(reader);
                return Ok(Some(utterance));
            }
        }
        Ok(None)
    }

    /// None for a member that would be passed over as a file in a folder.
    fn utterance(
        &self,
        member: cepstra_io::Member,
        reader: &mut dyn Archive,
        store: &Store,
    ) -> Result<Option<Utterance>> {
        let path: PathBuf = Path::new(&member.name)
            .components()
            .filter(|part| *part != Component::CurDir)
            .collect();
        let is_named = is_named_audio(&path, self.takes_raw);
        let faulty = |fault: &str| Ok(Some(self.faulty(&member.name, fault)));
        if path.is_relative() && path.components().any(is_hidden) || !member.is_plain && !is_named {
            return Ok(None);
        } else if !member.is_plain {
            return faulty("is a link or a sparse file, whose bytes are not in the archive");
        } else if kinds::Kind::named(&path).is_some_and(may_hold_audio) {
            return faulty("may hold recordings, and is not read inside another file; unpack it");
        }

        let (mut copied, mut is_audio) = (Ok(()), is_named);
        let bytes = Spool::new(store, |spool| {
            copied = reader.copy_member(spool)?;
            is_audio = is_audio || starts_as_audio(spool);
            Ok(())
        })?;
        let entry = Entry::new(Source::File(self.path.clone()));
        let mut utterance = Utterance::new(entry, path.with_extension(""), Kind::Listed);
        match copied {
            _ if !is_audio => Ok(None),
            Err(fault) => faulty(&fault),
            _ if !utterance.stays_inside() => faulty("would lead outside the output"),
            _ if member.name.contains('\u{fffd}') => faulty("has a name that is not UTF-8"),
            _ if self.is_among_others && self.is_unpacked(&path, &bytes) => Ok(None),
            _ => {
                utterance.kind = Kind::Member(Member { name: member.name, bytes }.into());
                Ok(Some(utterance))
            }
        }
    }

    /// Whether the same bytes lie beside the archive, or in a folder of its name, and so are an
    /// input already.
    fn is_unpacked(&self, member: &Path, bytes: &Spool) -> bool {
        let stem = self.path.with_extension("");
        let is_there = |folder: &PathBuf| {
            let own = File::open(folder.join(member)).and_then(fingerprint::of_all);
            own.is_ok_and(|own| fingerprint::of_all(bytes.reader()).is_ok_and(|all| all == own))
        };
        [self.path.with_file_name(""), stem.with_extension(""), stem].iter().any(is_there)
    }

    fn faulty(&self, name: &str, fault: &str) -> Utterance {
        self.unusable(format!("`{}` {fault}", name.escape_debug()))
    }

    fn unusable(&self, reason: String) -> Utterance {
        Utterance::new(Entry::unusable(&self.path, reason), PathBuf::new(), Kind::Listed)
    }
}

/// macOS adds `._a.wav` for each `a.wav`.
fn is_hidden(part: Component) -> bool {
    matches!(part, Component::Normal(name) if name.as_encoded_bytes().starts_with(b"."))
}
