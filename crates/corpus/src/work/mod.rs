//! The passes over the utterances, on several threads.

pub mod analyser;
pub mod extraction;
pub mod ordered;
pub mod rate;
pub mod remarks;
pub mod runner;
pub mod schedule;
pub mod spool;
pub mod statistics;
pub mod worker;
