use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use crate::{Matrix, Result};

/// The factors sₙ of a DCT-II over M values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum DctScaling {
    /// √(1/M) for n = 0, else √(2/M).
    #[default]
    Orthonormal,
    /// 1, as Mporas and Li print it.
    Unscaled,
    /// √(2/M) throughout, as in HTK.
    Uniform,
    /// 1/M, with the first input halved: Sphinx's legacy transform.
    SphinxLegacy,
}

/// The DCT-II of `len` values, one row for each n in `indices`:
/// `c[n] = sₙ·Σₘ x[m]·cos(πn(m + ½)/len)`.
pub fn dct(len: usize, indices: &[usize], scaling: DctScaling) -> Result<Matrix> {
    let size = len as f64;
    Matrix::from_fn(indices.len(), len, |row, m| {
        let n = indices[row];
        let factor = match scaling {
            DctScaling::Orthonormal if n == 0 => size.recip().sqrt(),
            DctScaling::Orthonormal | DctScaling::Uniform => (2.0 / size).sqrt(),
            DctScaling::Unscaled => 1.0,
            DctScaling::SphinxLegacy if m == 0 => 0.5 / size,
            DctScaling::SphinxLegacy => 1.0 / size,
        };
        factor * (PI * n as f64 * (m as f64 + 0.5) / size).cos()
    })
}
