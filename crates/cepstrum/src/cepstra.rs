use std::f64::consts::PI;

use cepstra_core::{DctScaling, Matrix, Result, Sample, Transform, check, dct};
use serde::{Deserialize, Serialize};

/// Where the zeroth coefficient goes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum C0 {
    /// c0, c1, …
    First,
    /// c1, c2, …, c0, as in HTK.
    Last,
    /// c1, c2, …
    Drop,
}

impl C0 {
    /// The index n of each of `count` outputs.
    pub fn indices(self, count: usize) -> Result<Vec<usize>> {
        check::values_per_frame("count", count)?;
        Ok(match self {
            Self::First => (0..count).collect(),
            Self::Last => (1..count).chain([0]).collect(),
            Self::Drop => (1..=count).collect(),
        })
    }
}

/// The sine lifter's weight 1 + (L/2)·sin(πn/L) for each index n; L = 0 is no lifter.
pub(crate) fn lifter_weights(length: f64, indices: &[usize]) -> Result<Vec<f64>> {
    check::number("lifter", length, 0.0..=1e4)?;
    let weight = |&n: &usize| {
        if length == 0.0 { 1.0 } else { 1.0 + length / 2.0 * (PI * n as f64 / length).sin() }
    };
    Ok(indices.iter().map(weight).collect())
}

/// Cepstra as the DCT-II of log bands.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DctConfig {
    /// The number of coefficients that come out.
    #[cfg_attr(feature = "schema", schemars(range(min = 1)))]
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = "1 to the number of bands, with c0 counted even if it is dropped"))
    )]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "values")))]
    pub count: usize,
    /// Where c0 goes.
    pub c0: C0,
    /// The length L of the lifter, which multiplies cₙ by 1 + (L/2)·sin(πn/L). 0 is no lifter.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 10_000)))]
    pub lifter: f64,
    /// Whether the lifter takes n + 1 for n, as librosa's does.
    pub lifter_from_one: bool,
    /// The DCT's factors.
    pub scaling: DctScaling,
}

impl Default for DctConfig {
    fn default() -> Self {
        Self::new(13)
    }
}

impl DctConfig {
    /// The first `count` coefficients of the orthonormal DCT.
    pub fn new(count: usize) -> Self {
        let scaling = DctScaling::Orthonormal;
        Self { count, c0: C0::First, lifter: 0.0, lifter_from_one: false, scaling }
    }

    /// The transform from frames of `bands` log bands to frames of `count` cepstra.
    ///
    /// Of M bands, `c[n] = sₙ·Σₘ x[m]·cos(πn(m + ½)/M)`, times the lifter. [`DctScaling`] gives the
    /// factors sₙ.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`](crate::Error::Parameter) if `count` is 0 or more than the bands can
    /// give, or `lifter` is not from 0 to 10,000.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_cepstrum::DctConfig;
    ///
    /// // Flat bands have only c0, which is their sum over √M.
    /// let cepstra = DctConfig::new(13).build::<f64>(25)?.apply(&[2.0; 25])?;
    /// assert_eq!(cepstra.len(), 13);
    /// assert!((cepstra[0] - 50.0 / 5.0).abs() < 1e-12);
    /// assert!(cepstra[1..].iter().all(|c| c.abs() < 1e-12));
    /// # Ok::<(), cepstra_cepstrum::Error>(())
    /// ```
    pub fn build<T: Sample>(&self, bands: usize) -> Result<Transform<T>> {
        // HTK allows coefficient M of M bands, which is always zero.
        let is_htk = self.scaling == DctScaling::Uniform && self.c0 != C0::First;
        let most = (bands + usize::from(is_htk)).saturating_sub(usize::from(self.c0 == C0::Drop));
        check::require(self.count <= most, "count", self.count, || {
            format!("{bands} bands give at most {most} cepstra")
        })?;
        let indices = self.c0.indices(self.count)?;
        let shifted: Vec<_> =
            indices.iter().map(|n| n + usize::from(self.lifter_from_one)).collect();
        let lifter = lifter_weights(self.lifter, &shifted)?;
        dct(bands, &indices, self.scaling)?.scaled(|row, _| lifter[row])?.build()
    }
}

/// The transform that keeps M log bands and appends HTK's c0, which is √(2/M) times their sum.
pub fn bands_and_c0<T: Sample>(bands: usize) -> Result<Transform<T>> {
    check::values_per_frame("number of bands", bands)?;
    let mut matrix = Matrix::new(bands);
    (0..bands).try_for_each(|band| matrix.push_row(band, vec![1.0]))?;
    matrix.push_row(0, dct(bands, &[0], DctScaling::Uniform)?.to_rows().concat())?;
    matrix.build()
}
