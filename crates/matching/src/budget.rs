//! The time that a search has, and the count of what it has tried.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::Progress;

/// The shares of the time by which the descents, and then the work on the whole clip, must end.
pub const DESCENTS: f64 = 0.7;
pub const WHOLE_CLIP: f64 = 0.9;

pub struct Tally<'a> {
    progress: &'a dyn Progress,
    started: Instant,
    limit: Duration,
    tried: AtomicUsize,
    ran_out: AtomicBool,
}

impl<'a> Tally<'a> {
    pub fn new(limit: Duration, progress: &'a dyn Progress) -> Self {
        Self { progress, started: Instant::now(), limit, tried: 0.into(), ran_out: false.into() }
    }

    /// The budget of a step that must end when this share of the time has passed.
    pub fn until(&self, share: f64) -> Budget<'_> {
        Budget { tally: self, seconds: self.limit.as_secs_f64() * share }
    }

    pub fn tried(&self) -> usize {
        self.tried.load(Relaxed)
    }

    pub fn ran_out(&self) -> bool {
        self.ran_out.load(Relaxed)
    }
}

#[derive(Clone, Copy)]
pub struct Budget<'a> {
    tally: &'a Tally<'a>,
    seconds: f64,
}

impl Budget<'_> {
    pub fn is_spent(self) -> bool {
        let is_late = self.tally.started.elapsed().as_secs_f64() >= self.seconds;
        if is_late {
            self.tally.ran_out.store(true, Relaxed);
        }
        is_late || self.tally.progress.should_stop()
    }

    /// Counts one more configuration, unless there is no time for it.
    pub fn spend(self) -> Option<()> {
        if self.is_spent() {
            return None;
        }
        self.tally.tried.fetch_add(1, Relaxed);
        self.tally.progress.advance();
        Some(())
    }
}
