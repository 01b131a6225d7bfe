//! How finely features were stored, from their values alone.

use crate::numbers::{digits, distinct, rounded, thinned};

/// The rounding that storage added. That of `f32` is part of every tolerance, and counts as none.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Storage {
    Fine,
    /// IEEE 754's binary16.
    Half,
    /// Text with this many places after the point.
    Places(i32),
    /// Text with this many significant digits.
    Digits(i32),
}

impl Storage {
    pub fn of(values: &[f64]) -> Self {
        let sample = distinct(thinned(values, 997));
        // A mask's few values are exact, though they have no places.
        if sample.len() < 16 {
            return Self::Fine;
        }
        // Text may have passed through f32 since.
        let is_near = |a: f64, b: f64| a == b || a as f32 == b as f32;
        let has_places = |places: &i32| {
            let factor = 10_f64.powi(*places);
            sample.iter().all(|&value| is_near((value * factor).round() / factor, value))
        };
        let has_digits = |count: &i32| {
            let count = *count as usize;
            sample
                .iter()
                .all(|&value| digits(value) <= count || is_near(rounded(value, count), value))
        };
        let is_half = sample.iter().all(|&value| (value / Self::Half.step(value)).fract() == 0.0);
        let by_text = (0..=6).find(has_places).map(Self::Places);
        let by_digits = (1..=6).find(has_digits).map(Self::Digits);
        // Each that fits is a grid that holds all values, so the coarsest is the true one.
        let coarseness =
            |storage: &Self| sample.iter().map(|&value| storage.step(value)).sum::<f64>();
        let fitting = [by_text, by_digits, is_half.then_some(Self::Half)].into_iter().flatten();
        // A grid that is about as fine as f32 holds its values by chance.
        let of_f32 = f64::from(f32::EPSILON) * sample.iter().map(|value| value.abs()).sum::<f64>();
        let fitting = fitting.filter(|storage| coarseness(storage) > 2.0 * of_f32);
        fitting.max_by(|a, b| coarseness(a).total_cmp(&coarseness(b))).unwrap_or(Self::Fine)
    }

    /// The distance from `value` to the next that could be stored.
    pub fn step(self, value: f64) -> f64 {
        match self {
            Self::Fine => 0.0,
            Self::Half => (value.abs().log2().floor().max(-14.0) - 10.0).exp2(),
            Self::Places(places) => 10_f64.powi(-places),
            Self::Digits(count) => 10_f64.powf(value.abs().log10().floor() + f64::from(1 - count)),
        }
    }
}
