use std::io;
use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};

use anyhow::{Result, anyhow};
use cepstra_features::Sample;

use super::inputs::Utterance;
use super::ordered;
use super::reporter::Reporter;
use super::settings::Settings;
use super::worker::{Extraction, Remarks, Worker};

/// Takes utterances through workers on all threads.
pub struct Runner {
    pub settings: Settings,
    pub reporter: Reporter,
    threads: usize,
}

impl Runner {
    pub fn new(settings: Settings, jobs: Option<NonZeroUsize>, reporter: Reporter) -> Self {
        let threads = jobs
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, |threads| threads.get().min(1024));
        Self { settings, reporter, threads }
    }

    /// A runner for a pass ahead of the real one, which will meet the same failures and report them.
    pub fn silent(&self, settings: Settings, title: &'static str) -> Self {
        Self {
            settings,
            reporter: Reporter::progress_only(&self.reporter, title),
            threads: self.threads,
        }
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
                            Err(anyhow!("cepstra failed on this input, which is a bug"))
                        }),
                    )
                };
                jobs[job].iter().map(process).collect::<Vec<_>>()
            }
        };

        self.reporter.start(utterances.len());
        let outcome = ordered::for_each(jobs.len(), self.threads, new_worker, |results| {
            for (utterance, remarks, result) in results {
                match result {
                    Ok(made) => {
                        collect(utterance, made)?;
                        self.reporter.succeed(utterance, remarks);
                    }
                    Err(error) if io_kind(&error) == Some(io::ErrorKind::BrokenPipe) => {
                        return Err(io::Error::from(io::ErrorKind::BrokenPipe).into());
                    }
                    Err(error) if is_disk_full(&error) => {
                        return Err(error.context(
                            "the disk is full; make room, and --resume will finish the job",
                        ));
                    }
                    Err(error) => self.reporter.fail(&format!(
                        "{}: {}",
                        utterance.label(),
                        without_own_path(utterance, &error)
                    )),
                }
            }
            Ok(())
        });
        self.reporter.stop();
        outcome
    }
}

fn is_disk_full(error: &anyhow::Error) -> bool {
    matches!(io_kind(error), Some(io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded))
}

fn io_kind(error: &anyhow::Error) -> Option<io::ErrorKind> {
    let own = error.downcast_ref().and_then(cepstra_io::Error::io_kind);
    own.or_else(|| error.downcast_ref().map(io::Error::kind))
}

/// The label already has the recording's path.
fn without_own_path(utterance: &Utterance, error: &anyhow::Error) -> String {
    match (error.downcast_ref(), &utterance.entry.source) {
        (Some(cepstra_io::Error::InFile { path, error, .. }), cepstra_io::Source::File(own))
            if path == own =>
        {
            error.to_string()
        }
        _ => format!("{error:#}"),
    }
}
