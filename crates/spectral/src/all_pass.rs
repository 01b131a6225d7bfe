use std::f64::consts::PI;

use cepstra_core::{Result, check};

/// The first-order all-pass D(z) = (z⁻¹ − α)/(1 − α·z⁻¹), which warps the frequency axis.
///
/// Frequencies are in radians per sample. A positive α stretches the low ones.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AllPass {
    alpha: f64,
}

impl AllPass {
    /// The all-pass with this α, which must lie strictly between −1 and 1.
    pub fn new(alpha: f64) -> Result<Self> {
        check::require(
            alpha.abs() < 1.0,
            "warp",
            alpha,
            || "it must lie strictly between -1 and 1",
        )?;
        Ok(Self { alpha })
    }

    /// The least-squares fit to the mel scale at a sample rate, with α rounded to four decimals.
    pub fn fit_mel(sample_rate: u32) -> Result<Self> {
        const POINTS: usize = 256;
        check::sample_rate(sample_rate)?;
        let top = f64::from(sample_rate) / 2.0 / 700.0;
        let point = |i| {
            let share = (i as f64 + 0.5) / POINTS as f64;
            ((PI * share).sin_cos(), PI * ((share * top).ln_1p() / top.ln_1p() - share))
        };
        let points: Vec<_> = (0..POINTS).map(point).collect();
        // Gauss-Newton on ω̃ − ω.
        let mut alpha = 0.45_f64;
        for _ in 0..50 {
            let (mut gradient, mut curvature) = (0.0, 0.0);
            for &((sin, cos), wanted) in &points {
                let slope = 2.0 * sin / (1.0 - 2.0 * alpha * cos + alpha * alpha);
                gradient += slope * (wanted - 2.0 * (alpha * sin / (1.0 - alpha * cos)).atan());
                curvature += slope * slope;
            }
            alpha += gradient / curvature;
            if (gradient / curvature).abs() < 1e-8 {
                break;
            }
        }
        Self::new((alpha * 1e4).round() / 1e4)
    }

    /// α.
    pub fn alpha(self) -> f64 {
        self.alpha
    }

    /// The warped frequency ω̃ = ω + 2·atan(α·sin ω / (1 − α·cos ω)).
    pub fn warp(self, omega: f64) -> f64 {
        omega + 2.0 * (self.alpha * omega.sin() / (1.0 - self.alpha * omega.cos())).atan()
    }

    /// The linear frequency that a warped one stands for.
    pub fn unwarp(self, omega: f64) -> f64 {
        Self { alpha: -self.alpha }.warp(omega)
    }

    /// The frequency arccos α, at which the warp neither stretches nor squeezes the axis.
    pub fn turning_point(self) -> f64 {
        self.alpha.acos()
    }

    /// Filters a signal in place, from rest: `y[n] = α·(y[n−1] − x[n]) + x[n−1]`.
    pub(crate) fn filter(self, signal: &mut [f64]) {
        let (mut last_input, mut last_output) = (0.0, 0.0);
        for value in signal {
            last_output = self.alpha * last_output + (last_input - self.alpha * *value);
            last_input = std::mem::replace(value, last_output);
        }
    }
}
