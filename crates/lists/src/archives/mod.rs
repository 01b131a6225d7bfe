//! Files that hold recordings.

pub mod tar;
