//! Input that can tell nothing is refused before any search.

use cepstra_features::Features;
use cepstra_features::engine::limits;

use crate::theirs::target::{FEWEST_FRAMES, Target};
use crate::{Error, Result};

/// With fewer values, a configuration could be fitted to chance.
const FEWEST_VALUES: usize = 100;
const SHORTEST_SECONDS: f64 = 0.2;

pub fn check_recording(samples: &[f64], sample_rate: u32) -> Result<()> {
    let is_wrong = |sample: &f64| sample.is_nan() || sample.abs() > limits::AMPLITUDE;
    if let Some(place) = samples.iter().position(is_wrong) {
        let reason = format!("sample {place} is {}; samples lie in [−1, 1)", samples[place]);
        return Err(Error::CannotTell(reason));
    }
    let seconds = samples.len() as f64 / f64::from(sample_rate);
    if seconds < SHORTEST_SECONDS {
        let reason = format!("the recording lasts {seconds:.2} s, which is too short to tell");
        return Err(Error::needs_speech(reason));
    }
    if samples.iter().all(|&sample| sample == samples[0]) {
        return Err(Error::needs_speech("the recording is silent, so any front-end would fit"));
    }
    Ok(())
}

/// Each shape that their features may have been meant in.
pub fn targets(theirs: &Features<f64>) -> Result<Vec<Target>> {
    let columns = theirs.values_per_frame();
    let values = theirs.as_slice();
    if let Some(place) = values.iter().position(|value| !value.is_finite()) {
        let value = values[place];
        return Err(Error::NotFinite { value, row: place / columns, column: place % columns });
    }
    // Their squares would overflow, and any error would then look small.
    if let Some(value) = values.iter().find(|value| value.abs() > f32::MAX.into()) {
        return Err(Error::CannotTell(format!("the features hold {value:e}, which is too large")));
    }
    let mut targets = Target::all(theirs);
    if values.len() < FEWEST_VALUES || targets.is_empty() {
        return Err(Error::CannotTell(format!(
            "the features are {} × {columns}, which is too small to tell; at least \
             {FEWEST_FRAMES} frames and {FEWEST_VALUES} values are needed",
            theirs.frame_count()
        )));
    }
    if targets.iter().any(|target| target.sounding == 0) {
        return Err(Error::needs_speech("the features are the same in every frame, as in silence"));
    }
    targets.retain(|target| target.sounding >= FEWEST_FRAMES);
    Ok(targets)
}
