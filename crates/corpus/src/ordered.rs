//! Parallel work whose results are taken in order, in bounded memory.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};

use crate::error::Result;

struct Queue<R, F> {
    handed_out: usize,
    taken: usize,
    waiting: BTreeMap<usize, R>,
    take: F,
    outcome: Result<()>,
}

/// Runs a worker from `new_worker` on each of `threads` threads over the jobs `0..count`, and gives
/// the results to `take` in order. The first error from `take` ends the run.
pub fn for_each<R: Send, W: FnMut(usize) -> R>(
    count: usize,
    threads: usize,
    new_worker: impl Fn() -> W + Sync,
    take: impl FnMut(R) -> Result<()> + Send,
) -> Result<()> {
    // How far workers may run ahead of a slow job.
    let window = 8 * threads;
    let queue = Mutex::new(Queue {
        handed_out: 0,
        taken: 0,
        waiting: BTreeMap::new(),
        take,
        outcome: Ok(()),
    });
    let moved_on = Condvar::new();
    let work = || {
        let mut worker = new_worker();
        let mut state = queue.lock().ok()?;
        loop {
            state = moved_on
                .wait_while(state, |state| {
                    state.outcome.is_ok() && state.handed_out >= state.taken + window
                })
                .ok()?;
            let job = state.handed_out;
            if job == count || state.outcome.is_err() {
                return Some(());
            }
            state.handed_out += 1;
            drop(state);

            let result = worker(job);
            state = queue.lock().ok()?;
            let Queue { waiting, taken, take, outcome, handed_out } = &mut *state;
            let was_full = *handed_out >= *taken + window;
            waiting.insert(job, result);
            while outcome.is_ok()
                && let Some(result) = waiting.remove(taken)
            {
                *outcome = take(result);
                *taken += 1;
            }
            if was_full {
                moved_on.notify_all();
            }
        }
    };
    if threads.min(count) > 1 {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads.min(count))
            .build()
            .map_err(std::io::Error::other)?
            .broadcast(|_| work());
    } else {
        work();
    }
    queue.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn results_come_in_order_and_an_error_ends_the_run() {
        let mut seen = Vec::new();
        let slow_start = |job| {
            std::thread::sleep(std::time::Duration::from_millis(if job == 0 { 20 } else { 0 }));
            job
        };
        let take = |job| {
            seen.push(job);
            crate::error::require!(job < 500, "full");
            Ok(())
        };
        assert_eq!(for_each(1000, 3, || slow_start, take).unwrap_err().to_string(), "full");
        assert!(seen.into_iter().eq(0..=500));
    }
}
