use std::f64::consts::{PI, TAU};

use cepstra_core::simd::Lanes;
use cepstra_core::{Block, Error, Result, Sample, Shape, Stage, Transform, check, kernel};
use serde::{Deserialize, Serialize};

use crate::{Bins, Filterbank};

/// An equal-loudness curve.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Loudness {
    /// 1.
    #[default]
    None,
    /// (f² + 1.44·10⁶)·f⁴ / ((f² + 1.6·10⁵)²·(f² + 9.61·10⁶)).
    E1,
    /// E1 / (1 + (2πf)⁶/9.58·10²⁶), which falls again above 5 kHz.
    E2,
}

impl Loudness {
    /// The weight of power at `hz`.
    pub fn weight(self, hz: f64) -> f64 {
        let square = hz * hz;
        match self {
            Self::None => 1.0,
            Self::E1 => (square / (square + 1.6e5)).powi(2) * (square + 1.44e6) / (square + 9.61e6),
            Self::E2 => Self::E1.weight(hz) / (1.0 + (TAU * hz).powi(6) / 9.58e26),
        }
    }
}

/// Weights that depend on frequency, within a bank's filters and on their outputs.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Weighting {
    /// The power p in the weight ωᵖ on each bin, with ω in radians per sample. 2 imitates Teager energy.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 8)))]
    pub frequency_power: f64,
    /// The least value of a band before its loudness weight.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1e30)))]
    pub floor: f64,
    /// The curve that weighs each band at its centre.
    pub loudness: Loudness,
}

impl Weighting {
    /// `bank` with the weight ωᵖ on each of its `bins`.
    pub fn weigh_bins(&self, bank: Filterbank, bins: &Bins) -> Result<Filterbank> {
        check::number("frequency_power", self.frequency_power, 0.0..=8.0)?;
        if bins.hz.len() != bank.weights().columns() {
            return Err(Error::length("the list of bins", bins.hz.len(), bank.weights().columns()));
        }
        if self.frequency_power == 0.0 {
            return Ok(bank);
        }
        let weights: Vec<f64> =
            bins.hz.iter().map(|hz| (PI * hz / bins.nyquist).powf(self.frequency_power)).collect();
        Ok(bank.with_weights(bank.weights().scaled(|_, bin| weights[bin])?))
    }

    /// The floor and the loudness weight, for bands with these centres in Hz.
    pub fn build<T: Sample>(&self, centres: &[f64]) -> Result<Transform<T>> {
        check::number("floor", self.floor, 0.0..=1e30)?;
        if self.loudness == Loudness::None && self.floor == 0.0 {
            return Transform::identity(centres.len());
        }
        let gains = centres.iter().map(|&hz| T::of(self.loudness.weight(hz))).collect();
        Transform::new(Gains { floor: T::of(self.floor), gains })
    }
}

#[derive(Clone)]
struct Gains<T> {
    floor: T,
    gains: Vec<T>,
}

impl<T: Sample> Stage<T> for Gains<T> {
    fn shape(&self) -> Shape {
        Shape::new(self.gains.len(), self.gains.len())
    }

    fn process(&mut self, block: &mut Block<T>) {
        weigh(block.isa(), self, block.values());
    }
}

kernel!(fn weigh = weigh_lanes(gains: &Gains<T>, bands: &mut [T]));

#[inline(always)]
fn weigh_lanes<T: Sample, V: Lanes<T>>(cpu: V::Cpu, gains: &Gains<T>, bands: &mut [T]) {
    let floor = V::splat(cpu, gains.floor);
    for (band, &gain) in V::rows_mut(bands).iter_mut().zip(&gains.gains) {
        (V::load(cpu, band).max(floor) * V::splat(cpu, gain)).store(band);
    }
}
