use std::borrow::Cow;
use std::io;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cepstra_features::Sample;

use super::ordered;
use super::schedule::{Batch, Schedule};
use super::spool::Store;
use super::worker::Worker;
use crate::error::{During, Error, Result};
use crate::inputs::assignments::Assignments;
use crate::inputs::members::Members;
use crate::inputs::opened::Opened;
use crate::inputs::utterance::{Utterance, any_packed};
use crate::progress::Pass;
use crate::reporter::Reporter;
use crate::settings::Settings;

/// Takes utterances through workers on all threads.
pub struct Runner<'a> {
    pub reporter: &'a Reporter<'a>,
    pub store: Store,
    pub begun_packs: Opened<Members>,
    assignments: &'a Assignments,
    threads: usize,
}

impl<'a> Runner<'a> {
    pub fn new(
        jobs: Option<NonZeroUsize>,
        assignments: &'a Assignments,
        reporter: &'a Reporter<'a>,
    ) -> Self {
        let threads = jobs
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, |threads| threads.get().min(1024));
        Self {
            reporter,
            store: Store::default(),
            begun_packs: Opened::default(),
            assignments,
            threads,
        }
    }

    pub fn schedule<'s>(&'s self, todo: &'s [&Utterance], settings: &Settings) -> Schedule<'s> {
        let takes_raw = settings.audio.raw.is_some();
        Schedule::new(todo, self.assignments, &self.store, &self.begun_packs, takes_raw)
    }

    /// `work` runs on the workers. `collect` gets each result, with the utterance's place in the
    /// list, in the order of the [`Schedule`]. An error that concerns more than its own utterance
    /// ends the pass.
    pub fn run<'s, T: Sample, R: Send>(
        &'s self,
        pass: Pass,
        settings: &Settings,
        todo: &'s [&Utterance],
        work: impl Fn(&mut Worker<T>, &Utterance) -> Result<R> + Sync,
        mut collect: impl FnMut(usize, &Utterance, Result<R>) -> Result<()> + Send,
    ) -> Result<()> {
        let progress = self.reporter.progress;
        let work = &work;
        let new_worker = || {
            let mut worker = Worker::new(settings, progress);
            move |batch: Batch<'s>| {
                let attempt = |(place, utterance): (usize, Cow<'s, Utterance>)| {
                    // Were a worker to unwind, the others would wait for its result for ever.
                    let result = catch_unwind(AssertUnwindSafe(|| work(&mut worker, &utterance)));
                    let bug =
                        |_| Err(Error::refused("cepstra failed on this input, which is a bug"));
                    (place, utterance, result.unwrap_or_else(bug))
                };
                batch.into_iter().map(attempt).collect::<Vec<_>>()
            }
        };

        let count = Some(todo.len()).filter(|_| !any_packed(todo));
        let threads = self.threads.min(count.unwrap_or(usize::MAX)).max(1);
        progress.start(pass, count);
        let outcome =
            ordered::for_each(self.schedule(todo, settings), threads, new_worker, |results| {
                for (place, utterance, result) in results {
                    if progress.should_stop() {
                        return Err(Error::Interrupted);
                    }
                    progress.advance();
                    collect(place, &utterance, own_result(result)?)?;
                }
                Ok(())
            });
        progress.end();
        outcome
    }
}

/// Fails if the error is one that the other utterances would meet too.
fn own_result<R>(result: Result<R>) -> Result<Result<R>> {
    let Err(error) = result else { return Ok(result) };
    match error.io_kind() {
        Some(kind @ io::ErrorKind::BrokenPipe) => Err(io::Error::from(kind).into()),
        Some(io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded) => Err(error)
            .during("the disk is full; make room, and `Options::resume` will finish the job"),
        _ if matches!(error, Error::Interrupted) => Err(error),
        _ => Ok(Err(error)),
    }
}
