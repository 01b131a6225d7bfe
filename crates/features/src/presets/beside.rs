//! What people put beside cepstra: pitch, voice activity and measures of each frame.

use super::Preset::{KaldiFbank, LibrosaMel, LibrosaYin, Mfcc, Pitch};
use super::{Recipe, from};

pub const PITCH: Recipe = from(
    Mfcc,
    r#"
output = "pitch"
signal.pre_emphasis = 0
frame = { length = "50ms", edges = "centred", padding = "reflect", window = "rectangular" }
"#,
);

pub const PITCH_FEATURES: Recipe = from(Pitch, r#"output = "pitch-features""#);

pub const LIBROSA_YIN: Recipe = from(
    LibrosaMel,
    r#"
output = "pitch"
frame.window = "rectangular"
pitch.kind = "yin"
"#,
);

pub const LIBROSA_PYIN: Recipe = from(LibrosaYin, r#"pitch.kind = "pyin""#);
pub const LIBROSA_MEASURES: Recipe = from(LibrosaMel, r#"output = "measures""#);
pub const KALDI_VAD: Recipe = from(KaldiFbank, r#"output = "vad""#);
