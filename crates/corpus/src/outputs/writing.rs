//! The pass that writes the features, whatever they go to.

use std::collections::BTreeMap;
use std::ops::Range;

use cepstra_features::Sample;

use super::tables::Tables;
use crate::error::Result;
use crate::inputs::utterance::Utterance;
use crate::progress::Pass;
use crate::resuming::ledger::Size;
use crate::resuming::shelf::Shelf;
use crate::settings::Settings;
use crate::work::remarks::Remarks;
use crate::work::runner::Runner;
use crate::work::spool::{Spool, Store};
use crate::work::worker::Worker;

/// What a worker made of an utterance.
pub enum Piece<'s> {
    /// It is written already.
    Written,
    /// It waits for its turn.
    New(Spool),
    /// An earlier run's output stays. In an archive, it is these bytes of an earlier file.
    Kept(Option<(&'s Shelf, Range<u64>)>),
}

/// Behind a pointer, so that the threads' code is not compiled again for each kind of output.
type Work<'a, 's, T> =
    dyn Fn(&mut Worker<T>, &Utterance, &mut Remarks) -> Result<Piece<'s>> + Sync + 'a;

pub struct Writing<'a> {
    pub runner: &'a Runner<'a>,
    pub settings: &'a Settings,
    pub todo: &'a [&'a Utterance],
}

impl Writing<'_> {
    /// Reports on every utterance. `deliver` gets the key and the piece of each that succeeded, in
    /// the order of the list.
    pub fn run<'s, T: Sample>(
        &self,
        tables: &mut Tables,
        work: &Work<'_, 's, T>,
        deliver: &mut (dyn FnMut(&str, Piece<'s>) -> Result<()> + Send),
    ) -> Result<()> {
        let reporter = self.runner.reporter;
        let work = |worker: &mut Worker<T>, utterance: &Utterance| {
            utterance.entry.source.check()?;
            let mut remarks = Remarks::default();
            work(worker, utterance, &mut remarks).map(|piece| (piece, remarks))
        };
        let mut queue = Queue::default();
        self.runner.run(
            Pass::Features,
            self.settings,
            self.todo,
            work,
            |place, utterance, result| {
                let done = result.inspect_err(|error| reporter.fail(utterance, error)).ok().map(
                    |(piece, remarks)| {
                        let size = remarks.size;
                        reporter.succeed(utterance, remarks, matches!(piece, Piece::Kept(_)));
                        Done { key: utterance.key.clone(), size, piece }
                    },
                );
                queue.add(place, done, &self.runner.store)?;
                while let Some(Done { key, size, piece }) = queue.next() {
                    deliver(&key, piece)?;
                    tables.add(&key, size)?;
                }
                Ok(())
            },
        )
    }
}

struct Done<'s> {
    key: String,
    size: Size,
    piece: Piece<'s>,
}

impl Done<'_> {
    fn memory(&self) -> usize {
        if let Piece::New(spool) = &self.piece { spool.memory() } else { 0 }
    }
}

/// Puts results back in the order of the list. A failure holds its place as None.
#[derive(Default)]
struct Queue<'s> {
    waiting: BTreeMap<usize, Option<Done<'s>>>,
    next_place: usize,
    memory: usize,
}

impl<'s> Queue<'s> {
    /// Beyond this, what comes early waits in the temporary folder.
    const MOST_MEMORY: usize = 1 << 26;

    fn add(&mut self, place: usize, mut done: Option<Done<'s>>, store: &Store) -> Result<()> {
        if let Some(Done { piece: Piece::New(spool), .. }) = &mut done
            && self.memory > Self::MOST_MEMORY
            && place != self.next_place
        {
            spool.park(store)?;
        }
        self.memory += done.as_ref().map_or(0, Done::memory);
        self.waiting.insert(place, done);
        Ok(())
    }

    fn next(&mut self) -> Option<Done<'s>> {
        loop {
            let done = self.waiting.remove(&self.next_place)?;
            self.next_place += 1;
            if let Some(done) = done {
                self.memory -= done.memory();
                return Some(done);
            }
        }
    }
}
