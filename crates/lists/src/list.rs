//! A list that is being read.

use std::fmt::Display;
use std::path::Path;

use crate::entry::{Entry, Listing};
use crate::locate::Locator;
use crate::options::ListOptions;

pub(crate) struct List<'a> {
    pub path: &'a Path,
    pub options: &'a ListOptions,
    pub locator: Locator,
    pub listing: Listing,
    /// What its messages count: lines or rows.
    pub unit: &'static str,
}

impl<'a> List<'a> {
    pub fn new(path: &'a Path, options: &'a ListOptions) -> Self {
        let locator = Locator::new(path, options);
        Self { path, options, locator, listing: Listing::default(), unit: "line" }
    }

    pub fn add(&mut self, line: usize, entry: Result<Entry, String>) {
        let entry = entry.unwrap_or_else(|reason| self.bad(line, reason));
        self.listing.entries.push(entry);
    }

    pub fn bad(&self, line: usize, reason: impl Display) -> Entry {
        Entry::unusable(self.path, format!("{} {line}: {reason}", self.unit))
    }
}
