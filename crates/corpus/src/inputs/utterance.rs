use std::path::{Component, PathBuf};
use std::sync::Arc;

use cepstra_io::{Entry, ParquetAudio, Source, naming};

use crate::work::spool::Spool;

#[derive(Clone)]
pub struct Utterance {
    pub entry: Entry,
    /// The output's path within a folder, without its extension. A bad line may have none.
    pub name: PathBuf,
    /// The same as one word, for an archive.
    pub key: String,
    pub warp: Option<f64>,
    pub order: Option<usize>,
    /// The position in the corpus of the first utterance that is cut from the same recording.
    pub rank: usize,
    pub kind: Kind,
}

#[derive(Clone)]
pub enum Kind {
    Listed,
    /// It stands for the members of a tar or zip file, which are known only once that is read.
    Packed {
        /// Whether it was found in a folder that has other inputs. It may then hold no audio, or
        /// that which was unpacked from it.
        is_among_others: bool,
    },
    /// The entry's source is the tar or zip file.
    Member(Arc<Member>),
    /// A row of a Parquet file, whose bytes were read in their turn.
    Row(Arc<Result<Vec<u8>, String>>),
}

pub struct Member {
    pub name: String,
    pub bytes: Spool,
}

impl Utterance {
    pub fn new(entry: Entry, name: PathBuf, kind: Kind) -> Self {
        Self { entry, key: naming::key(&name), name, warp: None, order: None, rank: 0, kind }
    }

    /// The same with its bytes, if it is a row of a Parquet file. One reader takes all rows in
    /// their order, since a page holds many.
    pub fn with_row(&self, rows: &mut ParquetAudio) -> Option<Self> {
        let Source::Row { file, column, row } = &self.entry.source else { return None };
        let bytes = rows.read(file, *column, *row).map_err(|error| error.innermost().to_string());
        Some(Self { kind: Kind::Row(bytes.into()), ..self.clone() })
    }

    pub fn is_packed(&self) -> bool {
        matches!(self.kind, Kind::Packed { .. })
    }

    /// Whether it may get an output under its name.
    pub fn has_output(&self) -> bool {
        !self.is_packed() && !matches!(self.entry.source, Source::Unusable { .. })
    }

    /// Whether its name, joined to a folder, stays inside it.
    pub fn stays_inside(&self) -> bool {
        let mut parts = self.name.components();
        self.name.file_name().is_some() && parts.all(|part| matches!(part, Component::Normal(_)))
    }

    /// What to call it in a message. None for a bad line with no name, whose error has its number.
    pub fn label(&self) -> Option<String> {
        let source = &self.entry.source;
        match (&self.kind, &self.entry.id) {
            _ if !self.has_output() => Some(self.key.clone()).filter(|key| !key.is_empty()),
            (Kind::Member(member), _) => {
                Some(format!("{} in {source}", member.name.escape_debug()))
            }
            (_, Some(id)) if source.file().is_some() => Some(format!("{id} ({source})")),
            (_, Some(id)) => Some(id.clone()),
            (_, None) => Some(source.to_string()),
        }
    }
}

/// Whether some of the utterances are known only once a tar or zip file has been read.
pub fn any_packed(utterances: &[&Utterance]) -> bool {
    utterances.iter().any(|utterance| utterance.is_packed())
}
