//! Parallel work whose results are taken in order, in bounded memory.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use crate::error::Result;

struct Queue<R, F> {
    handed_out: usize,
    taken: usize,
    waiting: BTreeMap<usize, R>,
    take: F,
    outcome: Result<()>,
}

/// Runs a worker from `new_worker` on each of `threads` threads over the `jobs`, and gives the
/// results to `take` in order. The first error from `take` ends the run.
pub fn for_each<J, R: Send, W: FnMut(J) -> R>(
    jobs: impl Iterator<Item = J> + Send,
    threads: usize,
    new_worker: impl Fn() -> W + Sync,
    take: impl FnMut(R) -> Result<()> + Send,
) -> Result<()> {
    // How far workers may run ahead of a slow job.
    let window = 8 * threads;
    // Getting a job may mean reading a file, so it has a lock of its own.
    let jobs = Mutex::new(jobs.fuse().enumerate());
    let queue = Mutex::new(Queue {
        handed_out: 0,
        taken: 0,
        waiting: BTreeMap::new(),
        take,
        outcome: Ok(()),
    });
    let moved_on = Condvar::new();
    let work = || -> Option<()> {
        let mut worker = new_worker();
        let mut state = queue.lock().ok()?;
        loop {
            state = moved_on
                .wait_while(state, |state| {
                    state.outcome.is_ok() && state.handed_out >= state.taken + window
                })
                .ok()?;
            state.outcome.as_ref().ok()?;
            state.handed_out += 1;
            drop(state);

            let next = jobs.lock().ok().and_then(|mut jobs| jobs.next());
            let done = next.map(|(number, job)| (number, worker(job)));
            state = queue.lock().ok()?;
            let Queue { waiting, taken, take, outcome, handed_out } = &mut *state;
            let was_full = *handed_out >= *taken + window;
            let is_over = done.is_none();
            *handed_out -= usize::from(is_over);
            waiting.extend(done);
            while outcome.is_ok()
                && let Some(result) = waiting.remove(taken)
            {
                *outcome = take(result);
                *taken += 1;
            }
            if was_full {
                moved_on.notify_all();
            }
            if is_over {
                return None;
            }
        }
    };
    thread::scope(|scope| {
        // If the system gives fewer threads, those do the work.
        (1..threads).for_each(|_| drop(thread::Builder::new().spawn_scoped(scope, work)));
        // Linux may start a thread on this core, and move it tens of milliseconds later. A thread
        // that wakes is given an idle core at once.
        if threads > 1 {
            thread::sleep(Duration::from_micros(50));
        }
        work();
    });
    queue.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_and_an_error_ends_the_run() {
        let mut seen = Vec::new();
        let slow_start = |job| {
            std::thread::sleep(Duration::from_millis(if job == 0 { 20 } else { 0 }));
            job
        };
        let take = |job| {
            seen.push(job);
            crate::error::require!(job < 500, "full");
            Ok(())
        };
        assert_eq!(for_each(0..1000, 3, || slow_start, take).unwrap_err().to_string(), "full");
        assert!(seen.into_iter().eq(0..=500));
    }
}
