//! What the workspace's tests and checks share. It uses none of the code under test.

mod compare;
pub mod files;
pub mod signals;

pub use compare::{Difference, assert_close, compare};
#[cfg(feature = "properties")]
use proptest::test_runner::{Config, RngSeed};

/// Settings for a property test that tries the same `cases` cases on every run.
#[cfg(feature = "properties")]
pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2005), failure_persistence: None, ..Config::default() }
}

/// The message of a result that must be an error.
#[track_caller]
pub fn message<T, E: ToString>(result: Result<T, E>) -> String {
    result.err().expect("this must fail").to_string()
}

/// Asserts that `result` is an error whose message has each of `parts`.
#[track_caller]
pub fn assert_refused<T, E: ToString>(result: Result<T, E>, parts: &[&str]) {
    let message = message(result);
    for part in parts {
        assert!(message.contains(part), "{message:?} lacks {part:?}");
    }
}
