//! Notes and warnings.

use std::fmt::Display;
use std::sync::{Mutex, PoisonError};

use cepstra_corpus::{Message, Progress, Severity};

/// Passes messages on to the caller as they come, and keeps them for the results.
pub struct Messages<'a> {
    pub progress: &'a dyn Progress,
    spell: fn(&str) -> String,
    told: Mutex<Vec<Message>>,
}

impl<'a> Messages<'a> {
    pub fn new(progress: &'a dyn Progress) -> Self {
        Self { progress, spell: str::to_owned, told: Mutex::default() }
    }

    pub fn spelt_by(self, spell: fn(&str) -> String) -> Self {
        Self { spell, ..self }
    }

    pub fn note(&self, text: impl Display) {
        self.tell(&Message::new(Severity::Note, text.to_string()));
    }

    pub fn warn(&self, text: impl Display) {
        self.tell(&Message::new(Severity::Warning, text.to_string()));
    }

    /// Fails once the caller wants the work to stop.
    pub fn check_stop(&self) -> anyhow::Result<()> {
        anyhow::ensure!(!self.progress.should_stop(), "the comparison was stopped");
        Ok(())
    }

    pub fn into_told(self) -> Vec<Message> {
        self.told.into_inner().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Progress for Messages<'_> {
    fn tell(&self, message: &Message) {
        let mut message = message.clone();
        message.text = (self.spell)(&message.text);
        self.progress.tell(&message);
        self.told.lock().unwrap_or_else(PoisonError::into_inner).push(message);
    }
}

/// The first few of `items`, one a line.
pub fn some_of(items: &[String]) -> String {
    let more = items.len().checked_sub(11).map(|more| format!("\n  and {} more", more + 1));
    items.iter().take(10).map(|item| format!("\n  {item}")).chain(more).collect()
}
