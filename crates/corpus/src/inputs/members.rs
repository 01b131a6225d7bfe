//! The recordings in a tar file, as utterances.

use std::collections::{HashSet, VecDeque};
use std::io;
use std::path::{Component, Path, PathBuf};

use cepstra_io::kinds::is_named_audio;
use cepstra_io::{Entry, Source, TarMember, TarReader};

use super::utterance::{Kind, Member, Utterance};
use crate::error::{Error, Result};
use crate::work::spool::{Spool, Store};

pub struct Members {
    path: PathBuf,
    /// None before the first member.
    reader: Option<TarReader>,
    /// What was read before its turn.
    ahead: VecDeque<Utterance>,
    takes_raw: bool,
    has_audio: bool,
    has_ended: bool,
}

impl Members {
    pub fn new(tar: &Utterance, takes_raw: bool) -> Self {
        let path = tar.entry.source.file().map(Path::to_owned).unwrap_or_default();
        let ahead = VecDeque::new();
        Self { path, reader: None, ahead, takes_raw, has_audio: false, has_ended: false }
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
            Ok(None) if self.has_audio => None,
            Ok(None) => Some("no member is named like a recording".to_owned()),
            Err(Error::Work { error, .. }) => Some(error.innermost().to_string()),
            Err(error) => Some(error.to_string()),
        };
        self.has_ended = true;
        reason.map(|reason| self.unusable(reason))
    }

    fn next_recording(&mut self, store: &Store) -> Result<Option<Utterance>> {
        let reader = match &mut self.reader {
            Some(reader) => reader,
            none => none.insert(TarReader::open(&self.path)?),
        };
        let is_recording = |member: &TarMember| {
            is_named_audio(&member.name, self.takes_raw) && !is_hidden(&member.name)
        };
        let member = loop {
            match reader.next_member()? {
                Some(member) if is_recording(&member) => break member,
                Some(_) => {}
                None => return Ok(None),
            }
        };
        self.has_audio = true;

        let parts = Path::new(&member.name).components().filter(|part| *part != Component::CurDir);
        let name = parts.collect::<PathBuf>().with_extension("");
        let mut utterance =
            Utterance::new(Entry::new(Source::File(self.path.clone())), name, Kind::Listed);
        let fault = if !member.is_plain {
            "is a link or a sparse file, whose bytes are not in the tar file"
        } else if !utterance.stays_inside() {
            "would lead outside the output"
        } else if member.name.contains('\u{fffd}') {
            "has a name that is not UTF-8"
        } else {
            let bytes = Spool::new(store, |spool| Ok(io::copy(reader, spool).map(drop)?))?;
            utterance.kind = Kind::Member(Member { name: member.name, bytes }.into());
            return Ok(Some(utterance));
        };
        Ok(Some(self.faulty(&member.name, fault)))
    }

    fn faulty(&self, name: &str, fault: &str) -> Utterance {
        self.unusable(format!("`{}` {fault}", name.escape_debug()))
    }

    fn unusable(&self, reason: String) -> Utterance {
        let source = Source::Unusable { list: self.path.clone(), reason };
        Utterance::new(Entry::new(source), PathBuf::new(), Kind::Listed)
    }
}

/// macOS adds `._a.wav`, and WebDataset keeps its own notes under names such as `__meta__`.
fn is_hidden(name: &str) -> bool {
    let first = name.split('/').next().unwrap_or_default();
    let last = name.rsplit('/').next().unwrap_or_default();
    last.starts_with('.') || first.starts_with("__") && first.ends_with("__")
}
