use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{BandPassBank, FilterShape};

/// One sampled filter, in samples and radians per sample, with gain 1 at its centre.
#[derive(Debug, Clone)]
pub(super) enum Prototype {
    /// gain·n³·exp(−damping·n)·cos(centre·n), without end.
    Gammatone { centre: f64, damping: f64, gain: f64 },
    /// Taps at n = 0, 1, …
    Causal(Vec<f64>),
    /// Taps at n = 0, ±1, …
    Symmetric(Vec<f64>),
}

impl Prototype {
    pub fn new(config: &BandPassBank, centre_hz: f64, erb_hz: f64, rate: f64) -> Self {
        let (centre, erb) = (TAU * centre_hz / rate, erb_hz / rate);
        let damping = TAU * config.decay * erb;
        let mut filter = match config.shape {
            FilterShape::Gammatone => Self::Gammatone { centre, damping, gain: 1.0 },
            FilterShape::Gabor => {
                let envelope = |n: f64| (-TAU * (erb * n).powi(2)).exp();
                let times = (0..).map(f64::from).take_while(|&n| envelope(n) >= config.cutoff);
                Self::Symmetric(times.map(|n| envelope(n) * (centre * n).cos()).collect())
            }
            FilterShape::Gammachirp(chirp) => {
                let peak = (3.0 / damping).max(1.0);
                let envelope = |n: f64| (n / peak).powi(3) * (damping * (peak - n)).exp();
                let times =
                    (1..).map(f64::from).take_while(|&n| n <= peak || envelope(n) >= config.cutoff);
                let tap = |n: f64| envelope(n) * (centre * n + chirp * (n / rate).ln()).cos();
                Self::Causal([0.0].into_iter().chain(times.map(tap)).collect())
            }
        };
        let scale = 1.0 / filter.gain_at(centre);
        match &mut filter {
            Self::Gammatone { gain, .. } => *gain = scale,
            Self::Causal(taps) | Self::Symmetric(taps) => {
                taps.iter_mut().for_each(|tap| *tap *= scale)
            }
        }
        filter
    }

    /// The taps of a finite filter.
    pub fn taps(&self) -> &[f64] {
        match self {
            Self::Gammatone { .. } => &[],
            Self::Causal(taps) | Self::Symmetric(taps) => taps,
        }
    }

    pub fn gain_at(&self, omega: f64) -> f64 {
        let sum = |part: fn(f64) -> f64| {
            self.taps()
                .iter()
                .zip(0..)
                .map(|(tap, n)| tap * part(omega * f64::from(n)))
                .sum::<f64>()
        };
        match *self {
            Self::Gammatone { centre, damping, gain } => {
                // Σ n³·qⁿ = (q + 4q² + q³)/(1 − q)⁴, for each half of the cosine.
                let series = |angle: f64| {
                    let q = Complex64::from_polar((-damping).exp(), angle);
                    q * (1.0 + q * (4.0 + q)) / (1.0 - q).powi(4)
                };
                gain * (series(centre - omega) + series(-centre - omega)).norm() / 2.0
            }
            Self::Causal(_) => sum(f64::cos).hypot(sum(f64::sin)),
            Self::Symmetric(ref taps) => (2.0 * sum(f64::cos) - taps[0]).abs(),
        }
    }

    /// The sum of the squared impulse response.
    pub fn energy(&self) -> f64 {
        let squares: f64 = self.taps().iter().map(|tap| tap * tap).sum();
        match *self {
            Self::Gammatone { centre, damping, gain } => {
                let times = (1..).map(f64::from).take_while(|n| damping * (n - 1.0) < 40.0);
                times
                    .map(|n| (gain * n.powi(3) * (-damping * n).exp() * (centre * n).cos()).powi(2))
                    .sum()
            }
            Self::Causal(_) => squares,
            Self::Symmetric(ref taps) => 2.0 * squares - taps[0] * taps[0],
        }
    }
}
