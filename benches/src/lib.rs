//! What the benchmarks share.

/// The sample rate of every benchmark.
pub const RATE: u32 = 16_000;

/// The middle of one or more values.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
