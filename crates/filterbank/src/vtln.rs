use cepstra_core::{Result, check};
use serde::{Deserialize, Serialize};

use crate::bins::below_nyquist;

/// Vocal tract length normalisation: a piecewise-linear warp of the filters' frequencies.
///
/// Between two knees f becomes f/`warp`. From there straight lines lead to the bank's ends, which
/// stay where they are.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Vtln {
    /// The warp factor; 1 changes nothing.
    #[cfg_attr(feature = "schema", schemars(range(min = 0.5, max = 2)))]
    pub warp: f64,
    /// The lower cut-off in Hz.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1_000_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub low_hz: f64,
    /// The upper cut-off in Hz. Zero or less counts down from Nyquist.
    #[cfg_attr(feature = "schema", schemars(range(min = -1_000_000, max = 1_000_000)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub high_hz: f64,
    /// How the knees follow from the cut-offs.
    pub rule: VtlnRule,
}

/// Where the knees of the warp lie.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum VtlnRule {
    /// At low·max(1, warp) and high·min(1, warp).
    Kaldi,
    /// At each cut-off times 2/(1 + 1/warp).
    Htk,
}

impl Default for Vtln {
    fn default() -> Self {
        Self::new(1.0)
    }
}

impl Vtln {
    /// A warp with Kaldi's default cut-offs: 100 Hz, and 500 Hz below Nyquist.
    pub fn new(warp: f64) -> Self {
        Self { warp, low_hz: 100.0, high_hz: -500.0, rule: VtlnRule::Kaldi }
    }

    /// The warp for a bank from `low` to `high` Hz.
    pub(crate) fn over(&self, low: f64, high: f64, nyquist: f64) -> Result<Warp> {
        check::number("vtln.warp", self.warp, 0.5..=2.0)?;
        check::number("vtln.low_hz", self.low_hz, 0.0..=1e6)?;
        check::number("vtln.high_hz", self.high_hz, -1e6..=1e6)?;
        if self.warp == 1.0 {
            return Ok(Warp(None));
        }
        let factors = match self.rule {
            VtlnRule::Kaldi => [self.warp.max(1.0), self.warp.min(1.0)],
            VtlnRule::Htk => [2.0 / (1.0 + 1.0 / self.warp); 2],
        };
        let knees = [self.low_hz * factors[0], below_nyquist(self.high_hz, nyquist) * factors[1]];
        let from = [low, knees[0], knees[1], high];
        let to = [low, knees[0] / self.warp, knees[1] / self.warp, high];
        check::require(from.is_sorted() && to.is_sorted(), "vtln.warp", self.warp, || {
            format!(
                "the knees ({:.0} and {:.0} Hz) and their images ({:.0} and {:.0} Hz) must lie in order \
                 within the bank, {low} to {high} Hz; move vtln.low_hz or vtln.high_hz",
                from[1], from[2], to[1], to[2]
            )
        })?;
        Ok(Warp(Some((from, to))))
    }
}

/// The corners of a piecewise-linear map, or none for the identity.
pub(crate) struct Warp(Option<([f64; 4], [f64; 4])>);

impl Warp {
    pub fn apply(&self, hz: f64) -> f64 {
        let Some((from, to)) = &self.0 else { return hz };
        match (0..3).find(|&i| (from[i]..from[i + 1]).contains(&hz)) {
            Some(i) => to[i] + (hz - from[i]) * (to[i + 1] - to[i]) / (from[i + 1] - from[i]),
            None => hz,
        }
    }
}
