//! Passes messages on to a job's listener, and gathers its summary.

use std::collections::HashSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::Error;
use crate::inputs::utterance::Utterance;
use crate::progress::{Message, Progress, Severity, Summary};
use crate::work::remarks::Remarks;

pub struct Reporter<'a> {
    pub progress: &'a dyn Progress,
    tally: Mutex<Tally>,
}

#[derive(Default)]
struct Tally {
    summary: Summary,
    noted: HashSet<String>,
    lacks_audio: bool,
}

impl<'a> Reporter<'a> {
    pub fn new(progress: &'a dyn Progress) -> Self {
        Self { progress, tally: Mutex::default() }
    }

    pub fn note(&self, text: impl Into<String>) {
        self.tell(Severity::Note, None, text.into());
    }

    pub fn tell(&self, severity: Severity, about: Option<&Utterance>, text: String) {
        if severity == Severity::Note && about.is_some() && !self.tally().noted.insert(text.clone())
        {
            return;
        }
        let key = about.map(|utterance| utterance.key.clone()).filter(|key| !key.is_empty());
        let message = Message { severity, key, subject: about.and_then(Utterance::label), text };
        self.progress.tell(&message);
        let summary = &mut self.tally().summary;
        match severity {
            Severity::Note => summary.notes.push(message),
            Severity::Warning => summary.warnings.push(message),
            Severity::Failure => summary.failures.push(message),
        }
    }

    pub fn fail(&self, utterance: &Utterance, error: &Error) {
        let text = match error {
            // The label already has the recording's path.
            Error::Work { context: None, error: cepstra_io::Error::InFile { path, error, .. } }
                if utterance.entry.source.file() == Some(path) =>
            {
                error.to_string()
            }
            _ => error.to_string(),
        };
        self.tell(Severity::Failure, Some(utterance), text);
    }

    /// `is_kept` tells whether the output is an earlier run's.
    pub fn succeed(&self, utterance: &Utterance, remarks: Remarks, is_kept: bool) {
        for note in remarks.notes {
            self.tell(Severity::Note, Some(utterance), note);
        }
        for warning in remarks.warnings {
            self.tell(Severity::Warning, Some(utterance), warning);
        }
        let mut tally = self.tally();
        let size = remarks.size;
        tally.lacks_audio |= remarks.is_gone;
        if is_kept {
            tally.summary.done_before += 1;
        } else {
            tally.summary.done += 1;
            tally.summary.seconds += size.seconds().unwrap_or(0.0);
            tally.summary.frames += size.frames;
            tally.summary.values_per_frame = remarks.values_per_frame;
        }
    }

    /// Whether any output was kept whose audio is gone.
    pub fn lacks_audio(&self) -> bool {
        self.tally().lacks_audio
    }

    pub fn has_failures(&self) -> bool {
        !self.tally().summary.failures.is_empty()
    }

    pub fn all_failed(&self) -> bool {
        let summary = &self.tally().summary;
        !summary.failures.is_empty() && summary.done + summary.done_before == 0
    }

    pub fn take_summary(&self) -> Summary {
        std::mem::take(&mut self.tally().summary)
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
