use std::f64::consts::PI;

use cepstra_core::{Result, check, limits};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use crate::bank::Assembly;
use crate::bins::hz_range;
use crate::scale::spread;
use crate::{Bins, Filterbank, Normalise, Scale, SpectralBank, Vtln};

/// The power responses of Slaney's gammatone filters, as weights on a spectrum. The default is
/// PNCC's bank. For gammatones that run in time, see the kind `band-pass`.
///
/// A filter with centre f has the weights |H|², where `H(z) = (1 − p/z)⁻⁴ + (1 − p̄/z)⁻⁴`,
/// `p = exp(2π·(jf − 1.019·ERB)/rate)` and `ERB = erb_factor·24.7·(1 + 0.00437·f)`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GammatoneBank {
    /// The number of filters.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = limits::FRAME_VALUES)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-also" = "with at most 2²⁴ weights in all")))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "filters")))]
    pub count: usize,
    /// The lowest centre in Hz.
    #[cfg_attr(feature = "schema", schemars(range(min = 0)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-range" = "0 to below `high_hz`")))]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub low_hz: f64,
    /// Where one more centre would lie, in Hz. Zero or less counts down from Nyquist.
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = "above minus Nyquist, up to Nyquist"))
    )]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub high_hz: f64,
    /// The scale on which the centres are evenly spaced.
    pub scale: Scale,
    /// A factor on every bandwidth.
    #[cfg_attr(feature = "schema", schemars(range(min = 0.01, max = 100)))]
    pub erb_factor: f64,
    /// A weight is zero where |H| is below this share of its largest.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub cutoff: f64,
    /// How each filter is scaled. Its edges count as one ERB from its centre.
    pub normalise: Normalise,
}

impl Default for GammatoneBank {
    fn default() -> Self {
        Self {
            count: 40,
            low_hz: 200.0,
            high_hz: 0.0,
            scale: Scale::ErbRate,
            erb_factor: 1.0,
            cutoff: 0.005,
            normalise: Normalise::Sum,
        }
    }
}

impl SpectralBank for GammatoneBank {
    fn design(&self, bins: &Bins, vtln: &Vtln) -> Result<Filterbank> {
        let most = limits::FRAME_VALUES.min(limits::MATRIX_WEIGHTS / bins.hz.len());
        check::count("count", self.count, 1..=most)?;
        check::number("erb_factor", self.erb_factor, 0.01..=100.0)?;
        check::number("cutoff", self.cutoff, 0.0..=1.0)?;
        self.scale.check()?;
        let (low_hz, high_hz) = hz_range(self.low_hz, self.high_hz, bins.nyquist)?;
        // The first centre is no edge of the bank, so the warp moves it too.
        let warp = vtln.over(0.0, high_hz, bins.nyquist)?;
        let [low, high] = [low_hz, high_hz].map(|hz| self.scale.position(hz));
        let radians_per_hz = PI / bins.nyquist;
        let delays: Vec<Complex64> =
            bins.hz.iter().map(|hz| Complex64::cis(-hz * radians_per_hz)).collect();

        let mut assembly = Assembly::new(bins, self.normalise, false);
        for i in 0..self.count {
            let centre = warp.apply(self.scale.hz(spread(low, high, i, self.count + 1)));
            let erb = self.erb_factor * 24.7 * (1.0 + 0.00437 * centre);
            let pole = (Complex64::new(-1.019 * erb, centre) * radians_per_hz).exp();
            assembly.add([centre - erb, centre, centre + erb], self.weights(pole, &delays))?;
        }
        Ok(assembly.finish())
    }
}

impl GammatoneBank {
    /// The first bin that counts, and the weights from there on, of which the largest is 1.
    fn weights(&self, pole: Complex64, delays: &[Complex64]) -> (usize, Vec<f64>) {
        let half = |pole: Complex64, delay: &Complex64| (1.0 - pole * delay).powi(-4);
        let power = |delay| (half(pole, delay) + half(pole.conj(), delay)).norm_sqr();
        let mut weights: Vec<f64> = delays.iter().map(power).collect();
        let largest = weights.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        for weight in &mut weights {
            *weight = if *weight < self.cutoff.powi(2) * largest { 0.0 } else { *weight / largest };
        }
        weights.truncate(weights.iter().rposition(|&weight| weight > 0.0).map_or(0, |i| i + 1));
        let start = weights.iter().position(|&weight| weight > 0.0).unwrap_or(0);
        (start, weights.split_off(start))
    }
}
