//! Fewer taps for the same gains, to within the rounding of the sample type.
//!
//! A symmetric response h that passes only low frequencies is smooth, so its odd taps follow from its even ones by Lagrange's
//! interpolation. Then h = p ∗ q, where q is h with its odd taps set to zero, and p is the
//! interpolator: `p[0] = 1` and `p[±(2i + 1)] = a[i]`. A group of filters shares p, and each
//! runs only its even taps on the smoothed signal p ∗ x.

/// The longest interpolator that is tried, in pairs of taps.
const MOST_PAIRS: usize = 16;

pub(super) struct Sparse {
    /// a.
    pub interpolator: Vec<f64>,
    /// For each filter, its taps at n = 0, ±2, ±4, …
    pub even_taps: Vec<Vec<f64>>,
}

impl Sparse {
    /// The shortest form of `filters` whose gains err by at most `tolerance` at any frequency, and
    /// which reads no further than `reach`. None if there is none, or if it would not save work.
    pub fn of(filters: &[&[f64]], reach: usize, tolerance: f64) -> Option<Self> {
        let longest = filters.iter().map(|taps| taps.len()).max()?;
        (1..=MOST_PAIRS.min(longest / 4)).find_map(|pairs| {
            let interpolator = lagrange_weights(pairs);
            let kept = (reach + 1 - 2 * pairs) / 2 + 1;
            let thin = |taps: &&[f64]| {
                let body = without_tail(taps, tolerance);
                let even: Vec<f64> = body.iter().copied().step_by(2).take(kept).collect();
                (error(taps, &even, &interpolator) <= tolerance).then_some(even)
            };
            let even_taps = filters.iter().map(thin).collect::<Option<_>>()?;
            Some(Self { interpolator, even_taps })
        })
    }
}

/// Leaves out the last taps, as far as that takes half the `tolerance` on the gains.
pub(super) fn without_tail(mut taps: &[f64], tolerance: f64) -> &[f64] {
    let mut lost = 0.0;
    while let [body @ .., last] = taps {
        // A symmetric filter has this tap twice.
        lost += 2.0 * last.abs();
        if lost > tolerance / 2.0 || body.is_empty() {
            break;
        }
        taps = body;
    }
    taps
}

/// The weights of the points at ±1, ±3, … in the value at 0 of the polynomial through them all.
fn lagrange_weights(pairs: usize) -> Vec<f64> {
    let square = |i: usize| ((2 * i + 1) * (2 * i + 1)) as f64;
    let weight = |i: usize| {
        let others = (0..pairs).filter(|&other| other != i);
        0.5 * others.map(|other| square(other) / (square(other) - square(i))).product::<f64>()
    };
    (0..pairs).map(weight).collect()
}

/// Σ |p ∗ q − h|, over both sides.
fn error(taps: &[f64], even_taps: &[f64], interpolator: &[f64]) -> f64 {
    let q = |n: usize| even_taps.get(n / 2).copied().unwrap_or(0.0);
    let rebuilt = |n: usize| {
        if n.is_multiple_of(2) {
            return q(n);
        }
        let pairs = interpolator.iter().zip((1..).step_by(2));
        pairs.map(|(weight, offset)| weight * (q(n.abs_diff(offset)) + q(n + offset))).sum()
    };
    let span = 0..taps.len() + 2 * interpolator.len();
    2.0 * span.map(|n| (rebuilt(n) - taps.get(n).unwrap_or(&0.0)).abs()).sum::<f64>()
}
