//! All that earlier runs left of an archive.
//!
//! An entry's audio may be gone, so at every moment each entry is whole in one of three files: the
//! partial archive, what was set aside from that, or the finished archive.

use std::fs::File;
use std::io;
use std::path::Path;

use super::shelf::{Entry, Shelf};
use crate::error::{During, Result};
use crate::files::if_present;
use crate::outputs::claim::Claim;

pub struct Earlier {
    pub partial: Option<Shelf>,
    pub aside: Option<Shelf>,
    pub finished: Option<Shelf>,
    /// Whether the finished archive has this run's configuration.
    is_finished_alike: bool,
}

impl Earlier {
    /// Without the partial file, unless this run goes on with that.
    pub fn read(claim: &Claim) -> Result<Self> {
        let paths = claim.paths;
        let read = |path: &Path| {
            let file = if_present(File::open(path)).during(path.display())?;
            file.map(Shelf::read).transpose().during(path.display())
        };
        Ok(Self {
            partial: claim.goes_on.then(|| claim.shelf()).transpose()?,
            aside: read(&paths.aside)?,
            finished: read(&paths.archive)?,
            is_finished_alike: claim.is_finished_alike,
        })
    }

    /// Newest first.
    pub fn shelves(&self) -> impl Iterator<Item = &Shelf> {
        [&self.partial, &self.aside, &self.finished].into_iter().flatten()
    }

    /// Those of this run's configuration.
    pub fn usable_shelves(&self) -> impl Iterator<Item = &Shelf> {
        let finished = self.finished.iter().filter(|_| self.is_finished_alike);
        self.partial.iter().chain(&self.aside).chain(finished)
    }

    /// The entries that may stand for `key`, newest first.
    pub fn entries(&self, key: &str) -> io::Result<Vec<Entry<'_>>> {
        let of_shelf =
            |shelf| Shelf::ranges(shelf, key).map(move |range| Shelf::entry(shelf, range));
        self.usable_shelves().flat_map(of_shelf).collect()
    }
}
