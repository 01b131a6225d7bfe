//! Passes messages on to a job's listener, and gathers its summary.

use std::collections::{BTreeSet, HashSet};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::progress::{Level, Message, Progress, Summary};
use crate::utterance::Utterance;
use crate::worker::Remarks;

pub struct Reporter<'a> {
    pub progress: &'a dyn Progress,
    tally: Mutex<Tally>,
}

#[derive(Default)]
struct Tally {
    summary: Summary,
    rates: BTreeSet<u32>,
    noted: HashSet<String>,
}

impl<'a> Reporter<'a> {
    pub fn new(progress: &'a dyn Progress) -> Self {
        Self { progress, tally: Mutex::default() }
    }

    pub fn note(&self, text: impl Into<String>) {
        self.tell(Level::Note, None, text.into());
    }

    pub fn tell(&self, level: Level, about: Option<&Utterance>, text: String) {
        if level == Level::Note && about.is_some() && !self.tally().noted.insert(text.clone()) {
            return;
        }
        let key = about.map(|utterance| utterance.key.clone());
        let message = Message { level, key, subject: about.map(Utterance::label), text };
        self.progress.tell(&message);
        let summary = &mut self.tally().summary;
        match level {
            Level::Note => summary.notes.push(message),
            Level::Warning => summary.warnings.push(message),
            Level::Failure => summary.failures.push(message),
        }
    }

    pub fn succeed(&self, utterance: &Utterance, remarks: Remarks) {
        for note in remarks.notes {
            self.tell(Level::Note, Some(utterance), note);
        }
        for warning in remarks.warnings {
            self.tell(Level::Warning, Some(utterance), warning);
        }
        let mut tally = self.tally();
        tally.summary.done += 1;
        tally.summary.seconds += remarks.samples as f64 / f64::from(remarks.sample_rate);
        tally.summary.frames += remarks.frames;
        tally.summary.values_per_frame = remarks.values_per_frame;
        if tally.rates.insert(remarks.sample_rate) && tally.rates.len() > 1 {
            let text = format!(
                "this run mixes sample rates, {:?} Hz, whose features do not compare; --resample makes them one",
                tally.rates
            );
            drop(tally);
            self.tell(Level::Warning, Some(utterance), text);
        }
    }

    pub fn any_failed(&self) -> bool {
        !self.tally().summary.failures.is_empty()
    }

    pub fn take_summary(&self) -> Summary {
        std::mem::take(&mut self.tally().summary)
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
