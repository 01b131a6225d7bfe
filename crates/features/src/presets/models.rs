use super::Preset::{KaldiFbank80, LibrosaMel, Nemo80, Whisper80};
use super::{Recipe, from};

pub const WHISPER_80: Recipe = from(
    LibrosaMel,
    r#"
output = "log-bands"
signal.sample_rate = 16000
frame = { length = "25ms", hop = "10ms", edges = "centred-drop-last", padding = "reflect" }
bank.count = 80
compression = { unit = "log10", dynamic_range_db = 80, gain = 0.25, offset = 1 }
"#,
);

pub const WHISPER_128: Recipe = from(Whisper80, "bank.count = 128");

pub const SEAMLESS: Recipe = from(
    KaldiFbank80,
    r#"
signal.sample_rate = 16000
normalise = { moments = "mean-var", unbiased = true, variance_add = 1e-7 }
splice = { after = 1, step = 2, padding = "zeros" }
"#,
);

// AudioSet's mean is −4.2677393, and the scale is 1/(2 × 4.5689974).
pub const AST: Recipe = from(
    KaldiFbank80,
    r#"
signal = { sample_rate = 16000, scale = 1 }
frame.window = "hann"
bank = { count = 128, allow_empty = true }
pad.frames = 1024
affine = { shift = [4.2677393], scale = [0.10943319862690226] }
"#,
);

// The last frame is masked to zeros, and left out of the statistics.
pub const NEMO_80: Recipe = from(
    LibrosaMel,
    r#"
output = "log-bands"
signal = { sample_rate = 16000, pre_emphasis = 0.97 }
frame = { length = "25ms", hop = "10ms", edges = "centred-drop-last", window = "hann" }
spectrum.fft_size = 512
bank.count = 80
compression.add = 5.960464477539063e-8
normalise = { moments = "mean-var", unbiased = true, variance_floor = 1e-30, deviation_add = 1e-5 }
pad.extra = 1
"#,
);

pub const NEMO_128: Recipe = from(Nemo80, "bank.count = 128");

pub const ZIPFORMER: Recipe = from(
    KaldiFbank80,
    r#"
signal = { sample_rate = 16000, scale = 1 }
frame = { edges = "mid-hop", padding = "symmetric" }
bank.high_hz = -400
"#,
);

pub const WESPEAKER: Recipe = from(
    KaldiFbank80,
    r#"
signal.sample_rate = 16000
frame.window = "hamming"
normalise.moments = "mean"
"#,
);

pub const PARAFORMER: Recipe = from(
    KaldiFbank80,
    r#"
signal.sample_rate = 16000
frame.window = "hamming"
splice = { before = 3, after = 3, step = 6 }
"#,
);

pub const HIFIGAN: Recipe = from(
    LibrosaMel,
    r#"
output = "log-bands"
signal.sample_rate = 22050
frame = { length = "1024 samples", hop = "256 samples", edges = "mid-hop-whole", padding = "reflect" }
spectrum = { add = 1e-9, magnitude = true }
bank = { count = 80, high_hz = 8000 }
compression.floor = 1e-5
"#,
);
