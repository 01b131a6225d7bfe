//! What earlier runs left, and what of it stays.

pub mod earlier;
pub mod fingerprint;
pub mod ledger;
pub mod recipe;
pub mod record;
pub mod resume;
pub mod shelf;
pub mod stale;
