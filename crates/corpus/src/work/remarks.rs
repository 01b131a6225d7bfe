//! What is worth saying about an utterance that succeeded.

use crate::resuming::ledger::Size;

#[derive(Default)]
pub struct Remarks {
    /// Things done as designed, said once for a whole run.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
    pub size: Size,
    /// Whether an earlier output was kept for want of its audio.
    pub is_gone: bool,
    pub values_per_frame: usize,
}
