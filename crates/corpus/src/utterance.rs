use std::path::PathBuf;

use cepstra_io::{Entry, Source};

pub struct Utterance {
    pub entry: Entry,
    /// The output's path within a folder, without its extension.
    pub name: PathBuf,
    /// The same as one word, for an archive.
    pub key: String,
}

impl Utterance {
    /// What to call it in a message.
    pub fn label(&self) -> String {
        match (&self.entry.id, &self.entry.source) {
            (Some(id), Source::File(path)) => format!("{id} ({})", path.display()),
            (None, Source::File(path)) => path.display().to_string(),
            (Some(id), _) => id.clone(),
            (None, _) => "standard input".into(),
        }
    }
}
