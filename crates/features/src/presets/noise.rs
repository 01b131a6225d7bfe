use super::dft::MFCC;
use super::recipe::{Recipe, from};

// The level's two constants are those of Kim's program, for samples within ±1 and our bank.
pub const PNCC: Recipe = from(
    &MFCC,
    r#"
signal.pre_emphasis = 0.97
frame = { length = "25.6ms", rounding = "down" }
spectrum.fft_size = "double"
bank.kind = "gammatone"
band_filter.kind = "medium-time"
level = { kind = "mean-power", initial = 0.01455, gain = 2.5e8 }
compression = { kind = "power-law", exponent = 0.06666666666666667 }
"#,
);

pub const ROBUST: Recipe = from(
    &MFCC,
    r#"
signal.pre_emphasis = 0.97
bank = { kind = "gammatone", count = 32, low_hz = 65, erb_factor = 1.3 }
band_filter.kind = "suppress"
compression = { kind = "power-law", exponent = 0.07 }
normalise = { moments = "mean", skip_joined = true }
arma = { order = 1, skip_joined = true }
"#,
);

pub const ROBUST_LIVE: Recipe = from(
    &ROBUST,
    r#"
band_filter.after = 24
normalise = { scope = "sliding", after = 15 }
"#,
);
