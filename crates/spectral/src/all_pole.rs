use std::f64::consts::{PI, TAU};
use std::marker::PhantomData;

use cepstra_core::{Error, FftOutput, Result, Sample, Transform, check, fft};
use serde::{Deserialize, Serialize};

use crate::autocorrelation::HIGHEST_ORDER;
use crate::lag_shaping::shape_lags;
use crate::peak_scaling::{note_peak, scale_to_peak};
use crate::step_up;
use crate::warped_autocorrelation::{exact_fft_size, from_power};
use crate::{AllPass, FftSize, LagWindow, Levinson, autocorrelation, lp_envelope, mvdr_envelope};

/// The linear-prediction envelope of a frame: ε/|A(e^jω)|², for the predictor A and its error ε
/// from the Levinson-Durbin recursion.
///
/// [`AllPoleConfig`] has the fields, and [`build`](AllPoleConfig::build) gives the shapes and the
/// errors.
///
/// # Examples
///
/// The frame 1, ½, ¼, … is the impulse response of 1/(1 − ½z⁻¹), so a model of order 1 fits it.
///
/// ```
/// use cepstra_spectral::LpConfig;
///
/// let frame: Vec<f64> = (0..64).map(|n| 0.5_f64.powi(n)).collect();
/// let envelope = LpConfig::new(1).build(64)?.apply(&frame)?;
/// assert_eq!(envelope.len(), 65);
///
/// // 1/(1 − ½)² at 0 Hz, and 1/(1 + ½)² at Nyquist.
/// assert!((envelope[0] - 4.0).abs() < 1e-6);
/// assert!((envelope[64] - 1.0 / 2.25).abs() < 1e-6);
/// # Ok::<(), cepstra_spectral::Error>(())
/// ```
pub type LpConfig = AllPoleConfig<Lp>;

/// The minimum variance distortionless response envelope of a frame, with the warping and the
/// scaling of Wölfel and McDonough (2005).
///
/// It comes from the same predictor as the LP envelope, by the formula of [`mvdr_envelope`]. It is
/// smoother than the LP envelope of the same order, so it is used with higher orders.
///
/// [`AllPoleConfig`] has the fields, and [`build`](AllPoleConfig::build) gives the shapes and the
/// errors.
///
/// # Examples
///
/// ```
/// use cepstra_spectral::MvdrConfig;
///
/// // An impulse has a flat spectrum of 1. Its envelope of order M is flat too, at 1/(M + 1).
/// let mut frame = [0.0_f64; 256];
/// frame[0] = 1.0;
/// let envelope = MvdrConfig::new(60).build(256)?.apply(&frame)?;
/// assert_eq!(envelope.len(), 257);
/// assert!(envelope.iter().all(|power| (power - 1.0 / 61.0).abs() < 1e-6));
///
/// // A positive warp spends more than half of the points on the lower half of the band.
/// let hz = MvdrConfig::new(60).warp(0.4595).frequencies(256, 16_000)?;
/// assert!(hz[128] < 4000.0);
/// # Ok::<(), cepstra_spectral::Error>(())
/// ```
pub type MvdrConfig = AllPoleConfig<Mvdr>;

/// Tells the two configurations apart, for code that takes either.
pub trait Envelope: Clone + Sealed {}

pub trait Sealed {
    const MVDR: bool;
}

#[derive(Debug, Clone, PartialEq)]
pub struct Lp;

#[derive(Debug, Clone, PartialEq)]
pub struct Mvdr;

impl Envelope for Lp {}
impl Envelope for Mvdr {}

impl Sealed for Lp {
    const MVDR: bool = false;
}

impl Sealed for Mvdr {
    const MVDR: bool = true;
}

/// What [`LpConfig`] and [`MvdrConfig`] share: autocorrelation, Levinson-Durbin, an envelope.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(default, deny_unknown_fields, bound = "E: Envelope")]
#[cfg_attr(feature = "schema", schemars(bound = "E: Envelope"))]
#[non_exhaustive]
pub struct AllPoleConfig<E> {
    /// The model order, below the frame length.
    #[cfg_attr(feature = "schema", schemars(range(min = 1, max = HIGHEST_ORDER)))]
    #[cfg_attr(feature = "schema", schemars(extend("x-also" = "and below the frame length")))]
    pub order: usize,
    /// The warp of the frequency axis.
    pub warp: Warp,
    /// Whether the envelope is scaled to the periodogram's peak.
    pub scaled: bool,
    /// The envelope has as many points as this FFT has bins.
    #[cfg_attr(feature = "schema", schemars(extend("x-unit" = "samples")))]
    pub fft_size: FftSize,
    /// The axis on which the envelope's points are evenly spaced.
    pub axis: Axis,
    /// Whether the tilt that the warp gives the spectrum is taken out.
    pub tilt_correction: bool,
    /// A window on the autocorrelation.
    pub lag_window: LagWindow,
    /// White noise added in proportion to the frame's energy.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1)))]
    pub relative_noise: f64,
    /// White noise added to every frame.
    #[cfg_attr(feature = "schema", schemars(range(min = 0, max = 1e20)))]
    pub absolute_noise: f64,
    #[serde(skip)]
    envelope: PhantomData<E>,
}

/// The coefficient α of the all-pass filter that warps the frequency axis.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case", expecting = "expected a number or \"mel\"")]
#[non_exhaustive]
pub enum Warp {
    /// The fit to the mel scale at the signal's rate.
    Mel,
    /// This α, written as a plain number; 0 is no warp.
    #[serde(untagged)]
    Alpha(
        #[cfg_attr(feature = "schema", schemars(extend("x-range" = "strictly between -1 and 1")))]
        #[cfg_attr(feature = "schema", schemars(range(min = -1, max = 1)))]
        f64,
    ),
}

/// The axis on which a warped envelope is read out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Axis {
    /// The model's own, warped axis.
    Warped,
    /// The linear axis, at the bins of the FFT.
    Linear,
}

impl<E: Envelope> Default for AllPoleConfig<E> {
    fn default() -> Self {
        Self::new(if E::MVDR { 80 } else { 20 })
    }
}

impl<E: Envelope> AllPoleConfig<E> {
    /// An unwarped, unscaled model of `order`.
    pub fn new(order: usize) -> Self {
        let Levinson { relative_noise, absolute_noise, .. } = Levinson::new(order);
        Self {
            order,
            warp: Warp::Alpha(0.0),
            scaled: false,
            fft_size: FftSize::Double,
            axis: Axis::Warped,
            tilt_correction: false,
            lag_window: LagWindow::None,
            relative_noise,
            absolute_noise,
            envelope: PhantomData,
        }
    }

    /// The same, warped by `alpha`.
    #[must_use]
    pub fn warp(self, alpha: f64) -> Self {
        Self { warp: Warp::Alpha(alpha), ..self }
    }

    /// The same, with [`Warp::Mel`] replaced by its α at a sample rate.
    pub fn at_rate(&self, sample_rate: u32) -> Result<Self> {
        Ok(match self.warp {
            Warp::Mel => self.clone().warp(AllPass::fit_mel(sample_rate)?.alpha()),
            Warp::Alpha(_) => self.clone(),
        })
    }

    /// The transform from windowed frames of `frame_length` samples to envelopes.
    ///
    /// An envelope has N/2 + 1 powers, where N is the size that `fft_size` gives: by default the
    /// least power of two that holds two frames. [`frequencies`](Self::frequencies) tells where
    /// they lie. [`LpConfig`] and [`MvdrConfig`] each have an example.
    ///
    /// # Errors
    ///
    /// [`Error::Parameter`] names the field at fault. The order must be from 1 to 1024, and below
    /// `frame_length`. The warp must lie strictly between −1 and 1, and [`Warp::Mel`] must first be
    /// turned into a number by [`at_rate`](Self::at_rate).
    pub fn build<T: Sample>(&self, frame_length: usize) -> Result<Transform<T>> {
        self.build_predictor(frame_length)?.then(self.build_envelope(frame_length)?)
    }

    /// The last part of [`build`](Self::build): from predictors to envelopes.
    pub fn build_envelope<T: Sample>(&self, frame_length: usize) -> Result<Transform<T>> {
        let all_pass = self.all_pass()?;
        let on_model_axis =
            |omega| if self.axis == Axis::Linear { all_pass.warp(omega) } else { omega };
        let omegas: Vec<f64> = self.grid(frame_length)?.map(on_model_axis).collect();
        let envelope = if E::MVDR {
            mvdr_envelope(self.order, &omegas)
        } else {
            lp_envelope(self.order, &omegas)
        };
        let envelope = envelope?;
        if self.scaled { envelope.then(scale_to_peak(omegas.len())?) } else { Ok(envelope) }
    }

    /// The transform from windowed frames to predictors `[ε, a₁…a_M]`.
    ///
    /// A frame gives `order + 1` values: the prediction error, and then the coefficients of A(z) =
    /// 1 + Σ aₖ·z⁻ᵏ.
    ///
    /// # Errors
    ///
    /// As for [`build`](Self::build).
    ///
    /// # Examples
    ///
    /// ```
    /// use cepstra_spectral::LpConfig;
    ///
    /// // Each sample is half of the one before, so A(z) = 1 − ½z⁻¹. Only the first is a surprise.
    /// let frame: Vec<f64> = (0..64).map(|n| 0.5_f64.powi(n)).collect();
    /// let predictor = LpConfig::new(1).build_predictor(64)?.apply(&frame)?;
    /// assert!((predictor[0] - 1.0).abs() < 1e-6);
    /// assert!((predictor[1] + 0.5).abs() < 1e-6);
    /// # Ok::<(), cepstra_spectral::Error>(())
    /// ```
    pub fn build_predictor<T: Sample>(&self, frame_length: usize) -> Result<Transform<T>> {
        self.build_recursion(frame_length, false)
    }

    /// The transform from windowed frames to the predictor of order M = `highest`, followed by its
    /// reflection coefficients k₁…k_M.
    pub fn build_reflection<T: Sample>(
        &self,
        frame_length: usize,
        highest: usize,
    ) -> Result<Transform<T>> {
        Self { order: highest, ..self.clone() }.build_recursion(frame_length, true)
    }

    /// The transform from those to predictors of this model's own order, with no second recursion
    /// on the autocorrelation.
    pub fn build_step_up<T: Sample>(&self, highest: usize) -> Result<Transform<T>> {
        check::count("order", highest, 1..=HIGHEST_ORDER).and(check::count(
            "order",
            self.order,
            1..=highest,
        ))?;
        step_up::step_up(highest, self.order)
    }

    fn build_recursion<T: Sample>(
        &self,
        frame_length: usize,
        reflection: bool,
    ) -> Result<Transform<T>> {
        let least_size = self.fft_size.for_frame(frame_length)?;
        let highest = (frame_length - 1).min(HIGHEST_ORDER);
        check::require((1..=highest).contains(&self.order), "order", self.order, || {
            format!("for frames of {frame_length} samples it must be from 1 to {highest}")
        })?;
        let all_pass = self.all_pass()?;
        let last_lag = self.order + usize::from(self.tilt_correction);
        let lags = if all_pass.alpha() == 0.0 && !self.scaled {
            autocorrelation(frame_length, last_lag)?
        } else {
            let size = exact_fft_size(frame_length, last_lag, all_pass, least_size)?;
            let mut power = fft(frame_length, size, FftOutput::Power)?;
            if self.scaled {
                power = power.then(note_peak(size / 2 + 1, size / least_size)?)?;
            }
            power.then(from_power(size, last_lag, all_pass)?)?
        };
        let tilt = self.tilt_correction.then_some(all_pass.alpha());
        lags.then(shape_lags(self.order, tilt, self.lag_window)?)?.then(
            Levinson {
                reflection,
                ..Levinson::new(self.order).noise(self.relative_noise, self.absolute_noise)
            }
            .build()?,
        )
    }

    /// The linear frequency in Hz that each point of the envelope stands for.
    pub fn frequencies(&self, frame_length: usize, sample_rate: u32) -> Result<Vec<f64>> {
        let all_pass = self.at_rate(sample_rate)?.all_pass()?;
        let linear = |omega| if self.axis == Axis::Linear { omega } else { all_pass.unwarp(omega) };
        Ok(self
            .grid(frame_length)?
            .map(|omega| (linear(omega) / PI).min(1.0) * f64::from(sample_rate) / 2.0)
            .collect())
    }

    fn grid(&self, frame_length: usize) -> Result<impl Iterator<Item = f64>> {
        let size = self.fft_size.for_frame(frame_length)?;
        Ok((0..=size / 2).map(move |k| TAU * k as f64 / size as f64))
    }

    fn all_pass(&self) -> Result<AllPass> {
        match self.warp {
            Warp::Alpha(alpha) => AllPass::new(alpha),
            Warp::Mel => Err(Error::parameter(
                "warp",
                "mel",
                "it depends on the sample rate, so call `at_rate` first",
            )),
        }
    }
}
