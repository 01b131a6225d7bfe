//! Step 1: what their values give away by themselves.

pub mod reading;
pub mod storage;
pub mod target;
