//! The order in which utterances are worked on.
//!
//! The segments of a recording come together and by their starts, wherever the list has them, so
//! that it is opened and decoded once. Tar, zip and Parquet files are read as the workers need what
//! they hold.

use std::borrow::Cow;
use std::collections::HashSet;
use std::iter::Peekable;
use std::vec;

use cepstra_io::ParquetAudio;

use super::spool::Store;
use crate::inputs::assignments::Assignments;
use crate::inputs::members::Members;
use crate::inputs::opened::Opened;
use crate::inputs::utterance::{Utterance, any_packed};

/// Bounds the results that wait in memory.
const MOST_SEGMENTS: usize = 64;

/// What one worker does at a stretch. Each utterance has its place in the order of the list.
pub type Batch<'a> = Vec<(usize, Cow<'a, Utterance>)>;

pub struct Schedule<'a> {
    /// What has not been looked at.
    rest: &'a [&'a Utterance],
    /// The utterances before the next tar or zip file, sorted.
    sorted: Peekable<vec::IntoIter<(usize, &'a Utterance)>>,
    members: Option<Members>,
    rows: ParquetAudio,
    next_place: usize,
    /// The keys that are taken, if there is any tar or zip file.
    keys: HashSet<String>,
    assignments: &'a Assignments,
    store: &'a Store,
    begun: &'a Opened<Members>,
    takes_raw: bool,
}

impl<'a> Schedule<'a> {
    pub fn new(
        todo: &'a [&'a Utterance],
        assignments: &'a Assignments,
        store: &'a Store,
        begun: &'a Opened<Members>,
        takes_raw: bool,
    ) -> Self {
        let has_packs = any_packed(todo);
        Self {
            rest: todo,
            sorted: Vec::new().into_iter().peekable(),
            members: None,
            rows: ParquetAudio::default(),
            next_place: 0,
            keys: todo
                .iter()
                .filter(|_| has_packs)
                .map(|utterance| utterance.key.clone())
                .collect(),
            assignments,
            store,
            begun,
            takes_raw,
        }
    }

    fn next_listed(&mut self) -> Option<Batch<'a>> {
        let rank = self.sorted.peek()?.1.rank;
        let same = std::iter::from_fn(|| self.sorted.next_if(|(_, next)| next.rank == rank));
        let ready = |(place, own): (usize, &'a Utterance)| {
            (place, own.with_row(&mut self.rows).map_or(Cow::Borrowed(own), Cow::Owned))
        };
        Some(same.take(MOST_SEGMENTS).map(ready).collect())
    }

    fn next_member(&mut self) -> Option<Batch<'a>> {
        let mut member = self.members.as_mut()?.next(&mut self.keys, self.store)?;
        self.assignments.apply(&mut member);
        self.next_place += 1;
        Some(vec![(self.next_place - 1, Cow::Owned(member))])
    }

    /// Takes up the next tar or zip file, or all that comes before one. None at the end.
    fn advance(&mut self) -> Option<()> {
        let (first, later) = self.rest.split_first()?;
        self.members = first.is_packed().then(|| {
            let begun = self.begun.take(&first.entry.source);
            begun.unwrap_or_else(|| Members::new(first, self.takes_raw))
        });
        if self.members.is_some() {
            self.rest = later;
            return Some(());
        }
        let count = self.rest.iter().take_while(|utterance| !utterance.is_packed()).count();
        let mut listed: Vec<_> =
            (self.next_place..).zip(self.rest[..count].iter().copied()).collect();
        let start = |utterance: &Utterance| utterance.entry.span.map_or(0.0, |span| span.start);
        listed.sort_by(|(_, a), (_, b)| a.rank.cmp(&b.rank).then(start(a).total_cmp(&start(b))));
        self.sorted = listed.into_iter().peekable();
        self.next_place += count;
        self.rest = &self.rest[count..];
        Some(())
    }
}

impl<'a> Iterator for Schedule<'a> {
    type Item = Batch<'a>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(batch) = self.next_listed().or_else(|| self.next_member()) {
                return Some(batch);
            }
            self.advance()?;
        }
    }
}
