use std::f64::consts::PI;

use cepstra_core::{Matrix, Result, Sample, Transform, check};
use serde::{Deserialize, Serialize};

use crate::autocorrelation::HIGHEST_ORDER;

/// How J band values φ are extended to a whole, even spectrum.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Extension {
    /// The end values lie on 0 and π, and the transform is the inverse DFT:
    /// `r[m] = (φ₀ + (−1)ᵐ·φ_{J−1} + 2·Σⱼ φⱼ·cos(πjm/(J−1))) / (2(J−1))`.
    #[default]
    Idft,
    /// They lie half a step inside, and it is a DCT-II: `r[m] = (1/J)·Σⱼ φⱼ·cos(πm(j + ½)/J)`.
    Dct,
}

/// The autocorrelation, for lags 0…`order`, of a spectrum given by `bands` values, as in PLP.
///
/// With `duplicate_edges` the first and last values are first repeated outward.
pub fn band_autocorrelation<T: Sample>(
    bands: usize,
    order: usize,
    duplicate_edges: bool,
    extension: Extension,
) -> Result<Transform<T>> {
    check::values_per_frame("number of bands", bands)?;
    let added = usize::from(duplicate_edges);
    let points = bands + 2 * added;
    let highest = (points - 1).min(HIGHEST_ORDER);
    check::require((1..=highest).contains(&order), "order", order, || {
        format!("with {bands} bands it must be from 1 to {highest}")
    })?;
    let term = |m: usize, j: usize| match extension {
        Extension::Idft => {
            let (share, steps) =
                (if j == 0 || j == points - 1 { 0.5 } else { 1.0 }, (points - 1) as f64);
            share * (PI * (j * m) as f64 / steps).cos() / steps
        }
        Extension::Dct => (PI * m as f64 * (j as f64 + 0.5) / points as f64).cos() / points as f64,
    };
    let weight = |m, band: usize| {
        let first = if band == 0 { 0 } else { band + added };
        let last = if band == bands - 1 { points - 1 } else { band + added };
        (first..=last).map(|j| term(m, j)).sum()
    };
    Matrix::from_fn(order + 1, bands, weight)?.build_wide()
}
