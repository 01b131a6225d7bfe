//! Step 4: the units, the scales and the rules for the ends, which make a whole configuration.

pub mod candidate;
pub mod clip;
pub mod descents;
pub mod ends;
pub mod finish;
pub mod levels;
pub mod unchanged;
