use cepstra_core::{Error, Matrix, Result, Sample, Transform, check};
use serde::{Deserialize, Serialize};

use crate::{Bins, Vtln};

/// A recipe for a [`Filterbank`].
pub trait SpectralBank {
    /// The filters' weights on `bins`, with their frequencies warped by `vtln`.
    ///
    /// The weights have a row for each filter and a column for each bin. `Vtln::default()` warps
    /// nothing.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] names the field at fault. The usual causes are a range of frequencies
    /// that is empty or passes Nyquist, and a filter so narrow that it covers no bin.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_filterbank::{Bins, MelBank, SpectralBank, Vtln};
    ///
    /// let bins = Bins::of_fft(512, 16_000)?;
    /// let mut mel = MelBank::new(40);
    /// let bank = mel.design(&bins, &Vtln::default())?;
    /// assert_eq!(bank.weights().rows(), 40);
    /// assert_eq!(bank.weights().columns(), 257);
    ///
    /// // Nyquist is 8000 Hz.
    /// mel.high_hz = 9000.0;
    /// assert!(mel.design(&bins, &Vtln::default()).is_err());
    /// # Ok::<(), cepstra_filterbank::Error>(())
    /// ```
    fn design(&self, bins: &Bins, vtln: &Vtln) -> Result<Filterbank>;
}

/// How each filter is scaled.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Normalise {
    /// Height 1.
    None,
    /// Its weights sum to 1.
    Sum,
    /// Height 2/(high − low), which is unit area in Hz: Slaney's rule.
    Area,
}

/// Filters that weigh the values of a spectrum.
#[derive(Debug, Clone, PartialEq)]
pub struct Filterbank {
    weights: Matrix,
    centres: Vec<f64>,
}

impl Filterbank {
    /// A bank of your own: `weights` of filters × bins, and each filter's centre in Hz.
    ///
    /// # Errors
    ///
    /// - [`Error::Length`] unless there is one centre for each row of `weights`.
    /// - [`Error::Parameter`] if a centre is not from 0 to 10⁶ Hz.
    pub fn new(weights: Matrix, centres: Vec<f64>) -> Result<Self> {
        if centres.len() != weights.rows() {
            return Err(Error::length("the list of centres", centres.len(), weights.rows()));
        }
        centres.iter().try_for_each(|&hz| check::number("centre", hz, 0.0..=1e6))?;
        Ok(Self { weights, centres })
    }

    /// The weights: filters × bins.
    pub fn weights(&self) -> &Matrix {
        &self.weights
    }

    /// Each filter's centre in Hz.
    pub fn centres(&self) -> &[f64] {
        &self.centres
    }

    /// The transform from a spectrum to bands: `band[i] = Σₖ weights[i][k]·spectrum[k]`.
    ///
    /// A frame with one value for each bin becomes a frame with one value for each filter.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] if the weights have no rows or no columns, or more of either than a
    /// frame may have values.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_filterbank::{Filterbank, Matrix};
    ///
    /// // Two filters, each the mean of two neighbouring bins.
    /// let mut weights = Matrix::new(3);
    /// weights.push_row(0, vec![0.5, 0.5])?;
    /// weights.push_row(1, vec![0.5, 0.5])?;
    /// let bank = Filterbank::new(weights, vec![2000.0, 6000.0])?;
    /// assert_eq!(bank.build::<f32>()?.apply(&[2.0, 4.0, 8.0])?, [3.0, 6.0]);
    /// # Ok::<(), cepstra_filterbank::Error>(())
    /// ```
    pub fn build<T: Sample>(&self) -> Result<Transform<T>> {
        self.weights.build()
    }

    pub(crate) fn with_weights(&self, weights: Matrix) -> Self {
        Self { weights, centres: self.centres.clone() }
    }
}

/// Collects filters into a bank.
pub(crate) struct Assembly {
    bank: Filterbank,
    normalise: Normalise,
    allow_empty: bool,
}

impl Assembly {
    pub fn new(bins: &Bins, normalise: Normalise, allow_empty: bool) -> Self {
        let bank = Filterbank { weights: Matrix::new(bins.hz.len()), centres: Vec::new() };
        Self { bank, normalise, allow_empty }
    }

    /// Adds a filter with these edges and centre in Hz, whose `weights` begin at bin `start`.
    pub fn add(
        &mut self,
        [low, centre, high]: [f64; 3],
        (start, mut weights): (usize, Vec<f64>),
    ) -> Result<()> {
        let sum: f64 = weights.iter().sum();
        // A bin on a filter's very edge has a weight made of rounding error.
        if sum > 1e-9 {
            let factor = match self.normalise {
                Normalise::None => 1.0,
                Normalise::Sum => 1.0 / sum,
                Normalise::Area => 2.0 / (high - low),
            };
            weights.iter_mut().for_each(|weight| *weight *= factor);
        } else {
            check::require(self.allow_empty, "allow_empty", false, || {
                format!(
                    "filter {} ({low:.1} to {high:.1} Hz) is empty, as it covers no bin; \
                     use fewer filters or a longer FFT, or set bank.allow_empty = true",
                    self.bank.centres.len()
                )
            })?;
            weights.clear();
        }
        self.bank.centres.push(centre);
        self.bank.weights.push_row(start, weights)
    }

    pub fn finish(self) -> Filterbank {
        self.bank
    }
}
