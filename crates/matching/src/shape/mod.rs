//! Step 3: the shape of the analysis, by descents on a few frames.

pub mod descent;
pub mod dials;
pub mod explore;
pub mod fit;
pub mod guess;
pub mod layouts;
pub mod moves;
pub mod probe;
pub mod starts;
