use cepstra_core::{Result, check, limits};

/// The frequencies that the values of a spectrum stand for.
#[derive(Debug, Clone, PartialEq)]
pub struct Bins {
    pub(crate) hz: Vec<f64>,
    pub(crate) nyquist: f64,
    /// The FFT size, if the bins are those of an FFT.
    pub(crate) fft_size: Option<usize>,
}

impl Bins {
    /// The `size / 2 + 1` bins of an FFT. Bin k lies at k·`sample_rate`/`size` Hz.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`](crate::Error::Parameter) if `size` is not from 1 to 65,536, or the rate
    /// is not from 100 to 768,000 Hz.
    ///
    /// # Examples
    ///
    /// ```
    /// let bins = cepstra_filterbank::Bins::of_fft(8, 16_000)?;
    /// assert_eq!(bins.hz(), [0.0, 2000.0, 4000.0, 6000.0, 8000.0]);
    /// # Ok::<(), cepstra_filterbank::Error>(())
    /// ```
    pub fn of_fft(size: usize, sample_rate: u32) -> Result<Self> {
        check::count("fft_size", size, 1..=limits::FRAME_SAMPLES)?;
        let hz = (0..=size / 2).map(|k| k as f64 * f64::from(sample_rate) / size as f64).collect();
        Ok(Self { fft_size: Some(size), ..Self::at(hz, sample_rate)? })
    }

    /// Any rising frequencies, such as the points of a warped envelope.
    pub fn at(hz: Vec<f64>, sample_rate: u32) -> Result<Self> {
        check::sample_rate(sample_rate)?;
        check::values_per_frame("number of bins", hz.len())?;
        let nyquist = f64::from(sample_rate) / 2.0;
        let mut lowest = 0.0;
        for &frequency in &hz {
            check::number("bin frequency", frequency, lowest..=nyquist)?;
            lowest = frequency;
        }
        Ok(Self { hz, nyquist, fft_size: None })
    }

    /// The same bins, for a signal that is taken to have `sample_rate`, which may be a fraction.
    pub fn taken_at(mut self, sample_rate: f64) -> Result<Self> {
        check::number("sample rate", sample_rate, 1.0..=1e7)?;
        let nyquist = sample_rate / 2.0;
        let factor = nyquist / self.nyquist;
        self.hz.iter_mut().for_each(|hz| *hz = (*hz * factor).min(nyquist));
        Ok(Self { nyquist, ..self })
    }

    /// The frequencies in Hz.
    pub fn hz(&self) -> &[f64] {
        &self.hz
    }
}

/// A configured upper edge in Hz: zero or less counts down from Nyquist, as in Kaldi.
pub(crate) fn below_nyquist(hz: f64, nyquist: f64) -> f64 {
    if hz > 0.0 { hz } else { nyquist + hz }
}

/// The range `low_hz` to `high_hz`, checked against Nyquist.
pub(crate) fn hz_range(low_hz: f64, high_hz: f64, nyquist: f64) -> Result<(f64, f64)> {
    let high = below_nyquist(high_hz, nyquist);
    check::require(high > 0.0 && high <= nyquist, "high_hz", high_hz, || {
        format!("the edge must lie above 0 Hz and not above Nyquist, {nyquist} Hz")
    })?;
    check::require((0.0..high).contains(&low_hz), "low_hz", low_hz, || {
        format!("it must be at least 0 and below the upper edge, {high} Hz")
    })?;
    Ok((low_hz, high))
}
