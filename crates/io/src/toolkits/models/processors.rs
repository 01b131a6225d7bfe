//! The processors that give their feature extractor a clip otherwise than it takes one by itself.

use cepstra_features::engine::Overflow;
use cepstra_features::{Auto, Config, Length};

/// Each one's class, the `model_type` that implies it, and its handling of a clip.
const PROCESSORS: [(&str, &str, Handling); 5] = [
    ("Qwen3OmniMoeProcessor", "qwen3_omni_moe", Handling::PaddedToMultiple(1)),
    ("VoxtralProcessor", "voxtral", Handling::PaddedToMultiple(480_000)),
    ("AudioFlamingo3Processor", "audioflamingo3", Handling::Windows),
    ("MusicFlamingoProcessor", "musicflamingo", Handling::Windows),
    ("GlmAsrProcessor", "glmasr", Handling::Windows),
];

enum Handling {
    /// Whole, and padded to a multiple of this many samples.
    PaddedToMultiple(usize),
    Windows,
}

/// Follows the first of `names` that is such a processor, or a model that has one.
pub(super) fn follow<'a>(config: &mut Config, mut names: impl Iterator<Item = &'a str>) {
    let named = |name: &str| PROCESSORS.iter().find(|own| own.0 == name || own.1 == name);
    match names.find_map(named).filter(|_| config.signal.duration != Auto::Auto) {
        Some(&(.., Handling::PaddedToMultiple(samples))) => {
            config.signal.pad_to_multiple = Auto::Is(Length::Samples(samples));
        }
        Some((.., Handling::Windows)) => config.signal.overflow = Overflow::Windows,
        None => {}
    }
}
