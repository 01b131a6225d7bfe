//! Timestamps that run ahead of the samples, as when a recorder sends nothing in a pause.

use std::ops::Range;

use cepstra_files::{Result, require};

use crate::limits;
use crate::region::Region;
use crate::track::{Batch, Demuxer, Time};

/// Less than this is a recorder's jitter.
const LEAST_SECONDS: f64 = 0.1;
/// A damaged timestamp moves at most a cluster or a fragment, and then the clock falls back.
const DOUBT_SECONDS: f64 = 10.0;

/// All times are in seconds.
#[derive(Clone, Default)]
pub(crate) struct Pauses {
    /// How far the clock is ahead of the samples and the pauses so far. Small gaps add up.
    owed: f64,
    total: f64,
    /// The times of the latest look ahead, and whether the clock went on from there.
    seen: (Range<f64>, bool),
}

impl Pauses {
    /// The silence before a batch at `time`, which is `lateness` after the end of the one before.
    pub fn before(
        &mut self,
        time: Time,
        lateness: f64,
        demuxer: &(dyn Demuxer + 'static),
        file: &mut Region,
    ) -> Result<f64> {
        self.owed += lateness;
        let Some(now) = time.seconds().filter(|_| self.owed > LEAST_SECONDS) else {
            return Ok(0.0);
        };
        if !self.seen.0.contains(&now) {
            self.seen = (now..now + DOUBT_SECONDS, goes_on_from(now, demuxer, file)?);
        }
        if !self.seen.1 {
            return Ok(0.0);
        }
        self.total += self.owed;
        require!(
            self.total <= limits::SILENT_SECONDS,
            "its timestamps skip more than {} s in all; to close the gaps, convert it with ffmpeg",
            limits::SILENT_SECONDS
        );
        Ok(std::mem::take(&mut self.owed))
    }
}

/// Whether no batch soon after is earlier than `now`.
fn goes_on_from(now: f64, demuxer: &(dyn Demuxer + 'static), file: &mut Region) -> Result<bool> {
    /// Twice the doubt, in Opus's shortest packets.
    const MOST_BATCHES: usize = 8000;
    let mut ahead = dyn_clone::clone_box(demuxer);
    let mut batch = Batch::default();
    for _ in 0..MOST_BATCHES {
        batch.clear();
        if ahead.next(file, &mut batch)?.is_some() {
            break;
        }
        match batch.time.seconds() {
            Some(time) if time < now => return Ok(false),
            Some(time) if time > now + 2.0 * DOUBT_SECONDS => break,
            _ => {}
        }
    }
    Ok(true)
}
