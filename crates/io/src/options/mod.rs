//! The options that several commands share, and those that a configuration file can hold.

pub mod audio;
pub mod front_end;
pub mod run;
