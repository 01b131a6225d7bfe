use std::f64::consts::PI;

use cepstra_core::{Matrix, Result, Sample, Transform, check};
use serde::{Deserialize, Serialize};

/// A window on the autocorrelation's lags m = 0…M, which smooths the envelope.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum LagWindow {
    /// 1.
    #[default]
    None,
    /// 1 − m/(M+1).
    Triangular,
    /// exp(−½·(πBm)²), which smooths over a share B of the axis. Written `{ gaussian = B }`.
    Gaussian(#[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))] f64),
}

/// The lag window, after the tilt correction for a warp α if there is one:
/// `r′[m] = ((1+α²)·r[m] + α·(r[m−1] + r[m+1])) / (1−α²)`, which takes one more lag.
pub(crate) fn shape_lags<T: Sample>(
    order: usize,
    tilt: Option<f64>,
    window: LagWindow,
) -> Result<Transform<T>> {
    match window {
        LagWindow::None if tilt.is_none() => return Transform::identity(order + 1),
        LagWindow::Gaussian(share) => check::number("lag_window", share, 0.0..=1.0)?,
        _ => {}
    }
    let alpha = tilt.unwrap_or(0.0);
    let weight = |m: usize, lag: usize| {
        let correction = match m.abs_diff(lag) {
            0 => 1.0 + alpha * alpha,
            1 if m == 0 => 2.0 * alpha,
            1 => alpha,
            _ => 0.0,
        };
        let taper = match window {
            LagWindow::None => 1.0,
            LagWindow::Triangular => 1.0 - m as f64 / (order + 1) as f64,
            LagWindow::Gaussian(share) => (-0.5 * (PI * share * m as f64).powi(2)).exp(),
        };
        taper * correction / (1.0 - alpha * alpha)
    };
    Matrix::from_fn(order + 1, order + 1 + usize::from(tilt.is_some()), weight)?.build_wide()
}
