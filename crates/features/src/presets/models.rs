use super::dft::MFCC;
use super::recipe::{Recipe, from};
use super::toolkits::{KALDI_FBANK80, LIBROSA_MEL, TORCHAUDIO_MEL};

pub const WHISPER_80: Recipe = from(
    &LIBROSA_MEL,
    r#"
output = "log-bands"
signal.sample_rate = 16000
frame = { length = "25ms", hop = "10ms", edges = "centred-drop-last", padding = "reflect" }
bank.count = 80
compression = { unit = "log10", dynamic_range_db = 80, gain = 0.25, offset = 1 }
"#,
);

pub const WHISPER_128: Recipe = from(&WHISPER_80, "bank.count = 128");

pub const SEAMLESS: Recipe = from(
    &KALDI_FBANK80,
    r#"
signal.sample_rate = 16000
normalise = { moments = "mean-var", unbiased = true, variance_add = 1e-7, skip_joined = true }
splice = { after = 1, step = 2, padding = "zeros" }
"#,
);

// AudioSet's mean is −4.2677393, and the scale is 1/(2 × 4.5689974).
pub const AST: Recipe = from(
    &KALDI_FBANK80,
    r#"
signal = { sample_rate = 16000, scale = 1 }
frame.window = "hann"
bank = { count = 128, allow_empty = true }
pad = { frames = 1024, keep_longer = true }
affine = { shift = [4.2677393], scale = [0.10943319862690226], skip_joined = true }
"#,
);

// The last frame is masked to zeros, and left out of the statistics.
pub const NEMO_80: Recipe = from(
    &LIBROSA_MEL,
    r#"
output = "log-bands"
signal = { sample_rate = 16000, pre_emphasis = 0.97 }
frame = { length = "25ms", hop = "10ms", edges = "centred-drop-last", window = "hann" }
spectrum.fft_size = 512
bank.count = 80
compression.add = 5.960464477539063e-8
normalise = { moments = "mean-var", unbiased = true, variance_floor = 1e-30, deviation_add = 1e-5, skip_joined = true }
pad.extra = 1
"#,
);

pub const NEMO_128: Recipe = from(&NEMO_80, "bank.count = 128");

pub const ZIPFORMER: Recipe = from(
    &KALDI_FBANK80,
    r#"
signal = { sample_rate = 16000, scale = 1 }
frame = { edges = "mid-hop", padding = "symmetric" }
bank.high_hz = -400
"#,
);

pub const WESPEAKER: Recipe = from(
    &KALDI_FBANK80,
    r#"
signal.sample_rate = 16000
frame.window = "hamming"
normalise = { moments = "mean", skip_joined = true }
"#,
);

pub const PARAFORMER: Recipe = from(
    &KALDI_FBANK80,
    r#"
signal.sample_rate = 16000
frame.window = "hamming"
splice = { before = 3, after = 3, step = 6 }
"#,
);

pub const HIFIGAN: Recipe = from(
    &LIBROSA_MEL,
    r#"
output = "log-bands"
signal.sample_rate = 22050
frame = { length = "1024 samples", hop = "256 samples", edges = "mid-hop-whole", padding = "reflect" }
spectrum = { add = 1e-9, magnitude = true }
bank = { count = 80, high_hz = 8000 }
compression.floor = 1e-5
"#,
);

pub const BIGVGAN: Recipe = from(
    &HIFIGAN,
    r#"
signal.sample_rate = 24000
bank = { count = 100, high_hz = 0 }
"#,
);

pub const VOCOS: Recipe = from(
    &TORCHAUDIO_MEL,
    r#"
output = "log-bands"
signal.sample_rate = 24000
frame = { length = "1024 samples", hop = "256 samples" }
spectrum.magnitude = true
bank.count = 100
compression.floor = 1e-7
"#,
);

pub const UNIVNET: Recipe = from(
    &BIGVGAN,
    r#"signal = { duration = "10s", overflow = "keep", pad_to_multiple = "1 samples" }"#,
);

pub const SPEECHT5: Recipe = from(
    &LIBROSA_MEL,
    r#"
output = "log-bands"
signal.sample_rate = 16000
frame = { length = "64ms", hop = "16ms", rounding = "down", padding = "reflect" }
spectrum = { fft_size = "auto", magnitude = true }
bank = { count = 80, low_hz = 80, high_hz = 7600 }
compression.unit = "log10"
"#,
);

pub const CLVP: Recipe = from(
    &TORCHAUDIO_MEL,
    r#"
output = "log-bands"
signal = { sample_rate = 22050, duration = "6s", overflow = "keep" }
frame = { length = "1024 samples", hop = "256 samples" }
bank = { count = 80, high_hz = 8000, normalise = "area" }
compression.floor = 1e-5
"#,
);

pub const SPEECH2TEXT: Recipe = from(
    &KALDI_FBANK80,
    r#"
signal.sample_rate = 16000
bank.allow_empty = true
normalise = { moments = "mean-var", skip_joined = true }
"#,
);

// A frame counts only if one more sample follows it.
pub const GEMMA3N: Recipe = from(
    &MFCC,
    r#"
output = "log-bands"
signal = { sample_rate = 16000, duration = "480000 samples", overflow = "keep", pad_to_multiple = "128 samples", pre_emphasis = 0 }
frame = { length = "32ms", extend = [0, -1], pre_emphasis = 0.97, window = "periodic-hann" }
spectrum = { fft_size = "double", magnitude = true }
bank = { count = 128, low_hz = 125, high_hz = 7600, slope_axis = "hz", normalise = "none", allow_empty = true }
compression.floor = 1e-5
"#,
);

// Half a frame of zeros comes first.
pub const GEMMA4: Recipe = from(
    &GEMMA3N,
    r#"
signal.mask_padding = true
frame = { length = "20ms", extend = [160, -1], pre_emphasis = 0 }
spectrum.fft_size = "auto"
bank = { low_hz = 0, high_hz = 8000 }
compression = { add = 1e-3, floor = 1e-30 }
"#,
);

pub const GRANITE_SPEECH: Recipe = from(
    &TORCHAUDIO_MEL,
    r#"
output = "log-bands"
signal.sample_rate = 16000
frame.hop = "160 samples"
spectrum.fft_size = 512
bank.count = 80
compression = { unit = "log10", dynamic_range_db = 80, gain = 0.25, offset = 1 }
splice = { after = 1, step = 2, drop_last = true }
"#,
);

pub const PHI4: Recipe = from(
    &KALDI_FBANK80,
    r#"
signal.sample_rate = 16000
frame = { remove_dc = false, window = "hamming" }
bank = { low_hz = 0, high_hz = 7690, allow_empty = true }
compression.floor = 1
"#,
);

// The floor lies 80 dB below a fixed peak of 10^1.5.
pub const VOXTRAL_REALTIME: Recipe = from(
    &WHISPER_128,
    r#"compression = { dynamic_range_db = "auto", floor = 3.162277660168379e-7 }"#,
);

pub const QWEN3_ASR: Recipe = from(
    &WHISPER_128,
    r#"
signal = { duration = "30s", overflow = "keep" }
pad.multiple = 100
"#,
);

pub const LASR: Recipe = from(
    &MFCC,
    r#"
output = "log-bands"
signal = { sample_rate = 16000, pre_emphasis = 0 }
frame.window = "hann"
bank = { count = 128, low_hz = 125, high_hz = 7500, normalise = "none", allow_empty = true }
compression.floor = 1e-5
"#,
);
