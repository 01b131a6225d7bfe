//! What a reader has to tell beside the samples.

use std::collections::HashSet;

#[derive(Default)]
pub(crate) struct Remarks {
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    /// The number of unknown bytes that follow what a header counts, for the reader to judge.
    pub uncounted: Option<u64>,
    /// The audio track that the container marks as its default, counted from 0.
    pub track: usize,
    /// Segments meet the same part of a file again and again.
    said: HashSet<String>,
}

impl Remarks {
    /// A file of thousands of parts could have something wrong with each.
    const MOST_OF_A_KIND: usize = 16;

    /// Tells once of something that is wrong with the file.
    pub fn warn(&mut self, text: String) {
        if self.warnings.len() < Self::MOST_OF_A_KIND && self.said.insert(text.clone()) {
            self.warnings.push(text);
        }
    }

    /// Tells once of something that was done as designed.
    pub fn note(&mut self, text: String) {
        if self.notes.len() < Self::MOST_OF_A_KIND && self.said.insert(text.clone()) {
            self.notes.push(text);
        }
    }

    /// Tells which track was read, counted from 0, if there was a choice.
    pub fn note_track(&mut self, chosen: usize, count: usize) {
        self.track = chosen;
        if count > 1 {
            self.note(format!(
                "there are {count} audio tracks; the default one was read, which is number {}",
                chosen + 1
            ));
        }
    }

    pub fn warn_truncated(&mut self, present: u64, promised: u64) {
        self.warn(format!("the file is truncated: it has {present} of its {promised} samples"));
    }
}
