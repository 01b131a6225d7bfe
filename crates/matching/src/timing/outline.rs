//! The recording's level and tilt at every millisecond. Any front-end's frames follow them.

use cepstra_features::engine::{Edges, Window};
use cepstra_features::{Auto, Config, Extractor, Length, Result};

use crate::numbers::deviation;
use crate::parts::Parts;
use crate::recording::Recording;

/// Three cepstra from a short window, and three from a long one.
pub const MEASURES: usize = 6;

pub struct Outline {
    /// The time of the first point.
    pub from: f64,
    step: f64,
    points: Vec<[f64; MEASURES]>,
}

impl Outline {
    pub fn new(recording: &Recording, from: f64) -> Result<Self> {
        let rate = f64::from(recording.rate);
        let first = (from * rate) as usize;
        let hop = (rate / 1e3).round().max(1.0);
        let cepstra = |ms| {
            let mut config = Config::default();
            config.frame.length = Length::Ms(ms);
            config.frame.hop = Length::Samples(hop as usize);
            config.frame.edges = Edges::Centred;
            config.frame.window = Window::Hann;
            config.edit_mel(|bank| {
                bank.count = Auto::Is(16);
                bank.high_hz = (rate / 2.0).min(5000.0);
                bank.allow_empty = true;
            });
            config.edit_log(|log| {
                log.floor = 1e-30;
                log.dynamic_range_db = Auto::Is(80.0);
            });
            Extractor::new(&config, recording.rate)?.extract(&recording.samples()[first..])
        };
        let (short, long) = rayon::join(|| cepstra(24.0), || cepstra(80.0));
        let point = |(a, b): (&[f64], &[f64])| [a[0], a[1], a[2], b[0], b[1], b[2]];
        let points = short?.frames().zip(long?.frames()).map(point).collect();
        Ok(Self { from: first as f64 / rate, step: hop / rate, points })
    }

    /// The time of the last point.
    pub fn to(&self) -> f64 {
        self.from + self.step * (self.points.len() - 1) as f64
    }

    pub fn at(&self, seconds: f64) -> &[f64; MEASURES] {
        let index = ((seconds - self.from) / self.step + 0.5) as usize;
        &self.points[index.min(self.points.len() - 1)]
    }

    /// Whether the sound hardly changes, as a tone's or a hum's.
    pub fn is_steady(&self) -> bool {
        let margin = (self.points.len() / 4).min(50);
        let inner = &self.points[margin..self.points.len() - margin];
        (3..MEASURES).all(|i| deviation(&Vec::from_iter(inner.iter().map(|point| point[i]))) < 0.05)
    }
}
