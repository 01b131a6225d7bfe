use std::num::NonZeroUsize;
use std::time::Duration;

use cepstra_features::Config;

/// How to search.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// A configuration of your own. The changes are then given from it, and not from a preset.
    pub start: Option<Config>,
    /// The rate that the other tool resampled to, if you know it. No other is then tried.
    pub resample: Option<u32>,
    /// The search gives its best so far after this long. The default is 50 s.
    pub time_limit: Duration,
    /// The number of threads. The default is one for each core. The result does not depend on it.
    pub jobs: Option<NonZeroUsize>,
}

impl Default for Options {
    fn default() -> Self {
        Self { start: None, resample: None, time_limit: Duration::from_secs(50), jobs: None }
    }
}

/// Hears of a search's work, from any of its threads. `()` ignores it all.
pub trait Progress: Sync {
    /// One more configuration has been tried.
    fn advance(&self) {}

    /// Asked often. Once it is true, the search ends with
    /// [`Error::Interrupted`](crate::Error::Interrupted).
    fn should_stop(&self) -> bool {
        false
    }
}

impl Progress for () {}
