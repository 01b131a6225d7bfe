//! What people put beside cepstra: pitch, voice activity and measures of each frame.

use super::dft::MFCC;
use super::recipe::{Recipe, from};
use super::toolkits::{KALDI_FBANK, LIBROSA_MEL};

pub const PITCH: Recipe = from(
    &MFCC,
    r#"
output = "pitch"
signal.pre_emphasis = 0
frame = { length = "50ms", edges = "centred", padding = "reflect", window = "rectangular" }
"#,
);

pub const PITCH_FEATURES: Recipe = from(&PITCH, r#"output = "pitch-features""#);

pub const LIBROSA_YIN: Recipe = from(
    &LIBROSA_MEL,
    r#"
output = "pitch"
frame.window = "rectangular"
pitch.kind = "yin"
"#,
);

pub const LIBROSA_PYIN: Recipe = from(&LIBROSA_YIN, r#"pitch.kind = "pyin""#);
pub const LIBROSA_MEASURES: Recipe = from(&LIBROSA_MEL, r#"output = "measures""#);

// Kaldi's dither gives 400 samples of digital silence an energy of about 400. With no floor there,
// such frames would drag the threshold below any noise.
pub const KALDI_VAD: Recipe = from(
    &KALDI_FBANK,
    r#"
output = "vad"
energy.floor = 400
"#,
);
