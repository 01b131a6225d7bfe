use cepstra_core::{
    FftOutput, PowerScaling, Result, Sample, Transform, check, fft, limits, scaled_fft,
};
use serde::{Deserialize, Serialize};

/// The power spectrum `P[k] = |X[k]|²` of a zero-padded frame, from 0 Hz to Nyquist.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PeriodogramConfig {
    /// The size of the FFT.
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "samples")))]
    pub fft_size: FftSize,
    /// Whether P is divided by the size of the FFT.
    pub divide_by_size: bool,
    /// A constant added to P.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1e30)))]
    pub add: f64,
    /// Whether the square root is taken last, which gives magnitudes and not powers.
    pub magnitude: bool,
}

/// The size of an FFT for frames of L samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(
    rename_all = "kebab-case",
    expecting = "expected a size, \"auto\", \"double\" or \"frame\""
)]
#[non_exhaustive]
pub enum FftSize {
    /// The smallest power of two that is at least the frame length.
    #[default]
    Auto,
    /// The smallest power of two that is at least twice the frame length.
    Double,
    /// The frame length itself.
    Frame,
    /// This size, written as a plain number.
    #[serde(untagged)]
    Fixed(
        #[cfg_attr(
            feature = "schema",
            schemars(extend("x-range" = format!("the frame length to {}", limits::FRAME_SAMPLES)))
        )]
        #[cfg_attr(feature = "schema", schemars(range(max = limits::FRAME_SAMPLES)))]
        usize,
    ),
}

impl FftSize {
    /// The size for frames of `frame_length` samples.
    pub fn for_frame(self, frame_length: usize) -> Result<usize> {
        check::count("frame length", frame_length, 1..=limits::FRAME_SAMPLES)?;
        let size = match self {
            Self::Auto => frame_length.next_power_of_two(),
            Self::Double => (2 * frame_length).next_power_of_two(),
            Self::Frame => frame_length,
            Self::Fixed(size) => size,
        };
        check::fft_size(size, frame_length)?;
        Ok(size)
    }
}

impl PeriodogramConfig {
    /// The transform from frames of `frame_length` samples to spectra.
    ///
    /// An FFT of size N gives N/2 + 1 values. No window is applied here.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`](crate::Error::Parameter) if the frame is empty, the FFT is shorter than
    /// the frame or longer than 65,536, or `add` is not from 0 to 10³⁰.
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_spectral::PeriodogramConfig;
    ///
    /// // 400 samples are padded to 512. The power at 0 Hz is the square of their sum.
    /// let power = PeriodogramConfig::default().build::<f64>(400)?.apply(&[0.5; 400])?;
    /// assert_eq!(power.len(), 257);
    /// assert!((power[0] - 200.0 * 200.0).abs() < 1e-6);
    /// # Ok::<(), cepstra_spectral::Error>(())
    /// ```
    pub fn build<T: Sample>(&self, frame_length: usize) -> Result<Transform<T>> {
        check::number("add", self.add, 0.0..=1e30)?;
        let size = self.fft_size.for_frame(frame_length)?;
        if !self.divide_by_size && self.add == 0.0 && !self.magnitude {
            return fft(frame_length, size, FftOutput::Power);
        }
        let gain = T::of(if self.divide_by_size { 1.0 / size as f64 } else { 1.0 });
        let scaling = PowerScaling { gain, add: T::of(self.add), takes_root: self.magnitude };
        scaled_fft(frame_length, size, scaling)
    }
}
