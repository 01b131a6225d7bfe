//! Step 5: the fewest changes from a preset, and the verdict on them.

pub mod causes;
pub mod coincidences;
pub mod keys;
pub mod nearest;
pub mod place;
pub mod residue;
pub mod test_signals;
pub mod unsettled;
pub mod verdict;
pub mod wording;
