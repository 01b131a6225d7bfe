//! The sections that only some outputs use.

use super::Tap;
use crate::Preset;

/// Each section, the outputs that use it, and a preset that has one of them.
pub(super) const SPECIAL: [(&str, &[Tap], Preset); 4] = [
    ("pitch", &[Tap::Pitch, Tap::PitchFeatures], Preset::Pitch),
    ("pitch_features", &[Tap::PitchFeatures], Preset::PitchFeatures),
    ("measures", &[Tap::Measures], Preset::LibrosaMeasures),
    ("vad", &[Tap::Vad], Preset::KaldiVad),
];

/// Whether a front-end with this `output` has no use for `section`, and so does not show it.
pub(super) fn is_foreign(section: &str, output: Tap) -> bool {
    SPECIAL.iter().any(|(name, outputs, _)| *name == section && !outputs.contains(&output))
}
