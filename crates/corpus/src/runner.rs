use std::io;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};

use cepstra_features::Sample;

use crate::error::{During, Error, Result};
use crate::ordered;
use crate::progress::{Level, Pass};
use crate::reporter::Reporter;
use crate::settings::Settings;
use crate::utterance::Utterance;
use crate::worker::{Extraction, Remarks, Worker};

/// Takes utterances through workers on all threads.
pub struct Runner<'a> {
    pub settings: Settings,
    pub reporter: &'a Reporter<'a>,
    pass: Pass,
    threads: usize,
}

impl<'a> Runner<'a> {
    pub fn new(settings: Settings, jobs: Option<NonZeroUsize>, reporter: &'a Reporter<'a>) -> Self {
        let threads = jobs
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, |threads| threads.get().min(1024));
        Self { settings, reporter, pass: Pass::Features, threads }
    }

    /// A runner for a pass ahead of the real one, which will meet the same failures and report them.
    pub fn silent(&self, settings: Settings, pass: Pass) -> Self {
        Self { settings, pass, ..*self }
    }

    /// `consume` runs on the workers. `collect` gets what it made, in order, for each utterance
    /// that succeeded; the others are reported.
    pub fn run<T: Sample, R: Send>(
        &self,
        utterances: &[&Utterance],
        consume: impl Fn(&Utterance, Extraction<T>) -> Result<R> + Sync,
        mut collect: impl FnMut(&Utterance, R) -> Result<()> + Send,
    ) -> Result<()> {
        /// Bounds the results that wait in memory.
        const MOST_SEGMENTS: usize = 64;
        // Segments that follow one another in a recording share one opening of it.
        let recordings = utterances.chunk_by(|a, b| {
            a.entry.span.is_some() && b.entry.span.is_some() && a.entry.source == b.entry.source
        });
        let jobs: Vec<&[&Utterance]> =
            recordings.flat_map(|segments| segments.chunks(MOST_SEGMENTS)).collect();
        let (jobs, consume) = (&jobs, &consume);
        let new_worker = || {
            let mut worker = Worker::new(&self.settings);
            move |job: usize| {
                let process = |&utterance| {
                    let mut remarks = Remarks::default();
                    // Were a worker to unwind, the others would wait for its result for ever.
                    let result = catch_unwind(AssertUnwindSafe(|| {
                        consume(utterance, worker.start(utterance, &mut remarks)?)
                    }));
                    (
                        utterance,
                        remarks,
                        result.unwrap_or_else(|_| {
                            Err(Error::refused("cepstra failed on this input, which is a bug"))
                        }),
                    )
                };
                jobs[job].iter().map(process).collect::<Vec<_>>()
            }
        };

        let progress = self.reporter.progress;
        let is_silent = self.pass != Pass::Features;
        progress.start(self.pass, Some(utterances.len()));
        let outcome = ordered::for_each(jobs.len(), self.threads, new_worker, |results| {
            for (utterance, remarks, result) in results {
                progress.advance();
                match result {
                    Ok(made) => {
                        collect(utterance, made)?;
                        if !is_silent {
                            self.reporter.succeed(utterance, remarks);
                        }
                    }
                    Err(error) if error.io_kind() == Some(io::ErrorKind::BrokenPipe) => {
                        return Err(io::Error::from(io::ErrorKind::BrokenPipe).into());
                    }
                    Err(error) if is_disk_full(&error) => {
                        return Err(error).during(
                            "the disk is full; make room, and --resume will finish the job",
                        );
                    }
                    Err(_) if is_silent => {}
                    Err(error) => {
                        let text = without_own_path(utterance, &error);
                        self.reporter.tell(Level::Failure, Some(utterance), text);
                    }
                }
            }
            Ok(())
        });
        progress.end();
        outcome
    }
}

fn is_disk_full(error: &Error) -> bool {
    matches!(error.io_kind(), Some(io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded))
}

/// The label already has the recording's path.
fn without_own_path(utterance: &Utterance, error: &Error) -> String {
    match (error, &utterance.entry.source) {
        (
            Error::Work { context: None, error: cepstra_io::Error::InFile { path, error, .. } },
            cepstra_io::Source::File(own),
        ) if path == own => error.to_string(),
        _ => error.to_string(),
    }
}
