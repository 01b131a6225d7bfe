//! Periodic wavelet packets.

mod bands;
mod filters;
mod tree;

use cepstra_core::{Result, Sample, Transform};
use serde::{Deserialize, Serialize};

pub use self::bands::BandRange;
pub use self::filters::Wavelet;

/// A wavelet packet transform over any dyadic bands, overlapping or not.
///
/// One step on N samples is `low[k] = Σₙ h[n]·x[(2k+n) mod N]`, and the same with g for the high
/// half. Frames must have a power of two of samples, and the rate must be 1000 Hz times a power of
/// two. Bands come out in the order of their centres; those above Nyquist are dropped.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct WaveletPacketConfig {
    /// The wavelet whose filters split each band in two.
    pub wavelet: Wavelet,
    /// Runs of adjoining bands of one width, each written `[low, high, width]`.
    #[cfg_attr(
        feature = "schema",
        schemars(extend("x-range" = "edges are multiples of the width, which is Nyquist over a power of two"))
    )]
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "Hz")))]
    pub bands: Vec<BandRange>,
}

/// Sarikaya and Hansen's subbands, as Mporas adapts them to 16 kHz.
impl Default for WaveletPacketConfig {
    fn default() -> Self {
        let bands = [
            [125.0, 500.0, 62.5],
            [500.0, 1750.0, 125.0],
            [1750.0, 2500.0, 250.0],
            [2500.0, 7000.0, 500.0],
        ];
        Self::new(Wavelet::Daubechies(32), bands)
    }
}

impl WaveletPacketConfig {
    /// The transform of `wavelet` over `bands`, each `[low, high, width]` in Hz.
    pub fn new(wavelet: Wavelet, bands: impl IntoIterator<Item = impl Into<BandRange>>) -> Self {
        Self { wavelet, bands: bands.into_iter().map(Into::into).collect() }
    }

    /// The centre in Hz of each band that comes out.
    pub fn centres(&self, frame_length: usize, sample_rate: u32) -> Result<Vec<f64>> {
        let nodes = bands::nodes(&self.bands, frame_length, sample_rate)?;
        Ok(nodes.iter().map(|node| node.centre() * f64::from(sample_rate) / 2.0).collect())
    }

    /// The transform from frames to the mean square of each band's coefficients.
    pub fn build<T: Sample>(&self, frame_length: usize, sample_rate: u32) -> Result<Transform<T>> {
        tree::energies(
            &self.wavelet,
            &bands::nodes(&self.bands, frame_length, sample_rate)?,
            frame_length,
        )
    }

    /// The transform from frames to the coefficients themselves, band after band. A band of width w
    /// has `frame_length`·w/Nyquist of them.
    pub fn build_coefficients<T: Sample>(
        &self,
        frame_length: usize,
        sample_rate: u32,
    ) -> Result<Transform<T>> {
        tree::coefficients(
            &self.wavelet,
            &bands::nodes(&self.bands, frame_length, sample_rate)?,
            frame_length,
        )
    }
}
