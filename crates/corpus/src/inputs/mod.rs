//! From what a call names to utterances, and their audio.

pub mod assignments;
pub mod clips;
pub mod found;
pub mod gather;
pub mod members;
pub mod opened;
pub mod opening;
pub mod scan;
pub mod utterance;
