//! Step 2: where their frames lie in the recording.

pub mod alignment;
pub mod outline;
pub mod scene;
