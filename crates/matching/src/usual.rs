//! The values that tools and people choose, the commonest first. They are tried before any others.

use cepstra_features::engine::{Edges, Padding, Window};
use cepstra_features::filterbank::Normalise;

use crate::numbers::distinct;

pub const RATES: [u32; 8] = [16_000, 22_050, 8_000, 24_000, 44_100, 48_000, 32_000, 11_025];

pub const HOPS_MS: [f64; 14] =
    [10.0, 12.5, 20.0, 5.0, 8.0, 12.0, 12.8, 15.0, 16.0, 25.0, 30.0, 32.0, 40.0, 50.0];
const HOPS: [usize; 18] =
    [160, 512, 256, 128, 200, 320, 64, 80, 100, 240, 300, 400, 441, 480, 640, 800, 1024, 2048];

pub const LENGTHS_MS: [f64; 16] = [
    25.0, 20.0, 32.0, 30.0, 40.0, 50.0, 64.0, 25.6, 25.625, 16.0, 10.0, 15.0, 35.0, 60.0, 80.0,
    100.0,
];
const LENGTHS: [usize; 18] = [
    400, 512, 1024, 2048, 256, 320, 128, 200, 480, 600, 640, 768, 800, 1000, 1200, 1536, 1600, 4096,
];

pub const WINDOWS: [Window; 9] = [
    Window::PeriodicHann,
    Window::Hamming,
    Window::Povey,
    Window::Hann,
    Window::PeriodicHamming,
    Window::Rectangular,
    Window::Blackman,
    Window::PeriodicBlackman,
    Window::Sine,
];

pub const EDGES: [Edges; 7] = [
    Edges::Snip,
    Edges::Centred,
    Edges::PadLast,
    Edges::MidHop,
    Edges::CentredDropLast,
    Edges::MidHopWhole,
    Edges::OneMore,
];

pub const PADDINGS: [Padding; 4] =
    [Padding::Zeros, Padding::Reflect, Padding::Symmetric, Padding::Edge];

pub const PRE_EMPHASES: [f64; 8] = [0.0, 0.97, 0.95, 0.9, 0.98, 0.99, 1.0, 0.9375];

pub const BAND_COUNTS: [usize; 20] =
    [40, 23, 26, 80, 128, 64, 20, 24, 30, 32, 12, 15, 18, 28, 36, 48, 60, 96, 100, 256];

/// Sphinx's edges are among these.
pub const LOWS_HZ: [f64; 16] = [
    0.0, 20.0, 40.0, 50.0, 60.0, 64.0, 80.0, 100.0, 125.0, 130.0, 133.33334, 150.0, 200.0, 300.0,
    30.0, 500.0,
];
const HIGHS_HZ: [f64; 18] = [
    8000.0, 7600.0, 4000.0, 7000.0, 7500.0, 6000.0, 6800.0, 6855.4976, 5000.0, 3400.0, 3800.0,
    3000.0, 10_000.0, 11_025.0, 12_000.0, 14_000.0, 16_000.0, 20_000.0,
];

pub const NORMALISATIONS: [Normalise; 3] = [Normalise::None, Normalise::Area, Normalise::Sum];

pub const RANGES_DB: [f64; 11] =
    [80.0, 40.0, 60.0, 100.0, 120.0, 50.0, 70.0, 90.0, 30.0, 20.0, 160.0];

/// Floors, and constants that are added before a logarithm. 2⁻²⁴ is NeMo's.
pub const FLOORS: [f64; 17] = [
    1e-10,
    f32::EPSILON as f64,
    1e-5,
    1e-6,
    f64::EPSILON,
    1e-7,
    1e-8,
    1e-9,
    1.0,
    f32::EPSILON as f64 / 2.0,
    1e-12,
    1e-4,
    1e-3,
    1e-2,
    1e-14,
    1e-20,
    NO_FLOOR,
];

/// A floor that only digital silence reaches.
pub const NO_FLOOR: f64 = 1e-30;

/// What `python_speech_features` writes for a power of 0.
pub const STAND_IN_FOR_ZERO: f64 = f64::EPSILON;

pub const SCALES: [f64; 4] = [1.0, 32_768.0, 32_767.0, 2_147_483_648.0];

/// Factors on the natural logarithm that are not round: those of log₂ and of the cube root.
pub const GAINS: [f64; 2] = [std::f64::consts::LOG2_E, 1.0 / 3.0];

pub fn hops(rate: u32) -> Vec<usize> {
    in_samples(&HOPS_MS, &HOPS, rate)
}

pub fn lengths(rate: u32) -> Vec<usize> {
    in_samples(&LENGTHS_MS, &LENGTHS, rate)
}

/// Tools round a time to the nearest sample, or down.
fn in_samples(times_ms: &[f64], counts: &[usize], rate: u32) -> Vec<usize> {
    let exact = times_ms.iter().map(|ms| ms * f64::from(rate) / 1e3 + 1e-9);
    let whole = exact.flat_map(|samples| [samples.round() as usize, samples as usize]);
    distinct(whole.chain(counts.iter().copied()).filter(|&samples| samples > 0))
}

pub fn highs_hz(nyquist: f64) -> Vec<f64> {
    let near_nyquist = [0.0, 400.0, 200.0, 100.0, 40.0].map(|below| nyquist - below);
    distinct(near_nyquist.into_iter().chain(HIGHS_HZ).filter(|&hz| hz > 0.0 && hz <= nyquist))
}
