use cepstra_core::{Result, Sample, check};

/// Pitch by the average magnitude difference function, `D(τ) = mean |x[n] − x[n+τ]|`.
///
/// A frame's period is the shortest lag whose dip is nearly as deep as the deepest, which avoids
/// multiples of the period. Frames that are quiet, or have no deep dip, are unvoiced.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Amdf {
    /// The lowest pitch in Hz.
    pub low_hz: f64,
    /// The highest pitch in Hz.
    pub high_hz: f64,
    /// The length of a frame in ms, and the step between frames.
    pub frame_ms: f64,
    /// A frame is voiced if its deepest dip is below this share of the mean of D.
    pub voicing: f64,
}

impl Default for Amdf {
    fn default() -> Self {
        Self { low_hz: 60.0, high_hz: 400.0, frame_ms: 20.0, voicing: 0.4 }
    }
}

impl Amdf {
    /// Each frame's pitch in Hz, or none if it is unvoiced.
    pub fn track<T: Sample>(&self, signal: &[T], sample_rate: u32) -> Result<Vec<Option<f64>>> {
        check::sample_rate(sample_rate).and(check::samples(signal))?;
        let rate = f64::from(sample_rate);
        check::number("high_hz", self.high_hz, 20.0..=rate / 4.0)?;
        check::number("low_hz", self.low_hz, 10.0..=self.high_hz)?;
        check::number("frame_ms", self.frame_ms, 10.0..=1e3).and(check::number(
            "voicing",
            self.voicing,
            0.0..=1.0,
        ))?;
        let (len, shortest, longest) = (
            (self.frame_ms * rate / 1e3) as usize,
            (rate / self.high_hz) as usize - 1,
            (rate / self.low_hz) as usize + 1,
        );

        let spans = || signal.windows(len + longest).step_by(len);
        let level = |span: &[T]| mean_gap(&span[..len], &span[shortest..]);
        let loudest = spans().map(level).fold(0.0, f64::max);
        let pitch = |span: &[T]| {
            let gaps: Vec<f64> =
                (shortest..=longest).map(|lag| mean_gap(&span[..len], &span[lag..])).collect();
            let (deepest, mean) = (
                gaps.iter().copied().fold(f64::MAX, f64::min),
                gaps.iter().sum::<f64>() / gaps.len() as f64,
            );
            let is_dip = |d: &[f64]| d[1] <= d[0].min(d[2]) && d[1] < deepest + 0.15 * mean;
            let dip = gaps.windows(3).position(is_dip).filter(|_| deepest < self.voicing * mean)?;
            // A dip of D is a V, whose point lies between the lags.
            let [before, at, after] = [0, 1, 2].map(|i| gaps[dip + i]);
            let offset = (before - after) / (2.0 * (before.max(after) - at)).max(f64::MIN_POSITIVE);
            Some(rate / ((shortest + dip + 1) as f64 + offset))
        };
        Ok(spans()
            .map(|span| if level(span) > 0.1 * loudest { pitch(span) } else { None })
            .collect())
    }
}

/// Eight sums side by side, which the compiler vectorises.
fn mean_gap<T: Sample>(first: &[T], second: &[T]) -> f64 {
    let mut sums = [T::zero(); 8];
    for (a, b) in first.chunks(8).zip(second.chunks(8)) {
        sums.iter_mut().zip(a.iter().zip(b)).for_each(|(sum, (&a, &b))| *sum += (a - b).abs());
    }
    sums.iter().map(|sum| sum.as_f64()).sum::<f64>() / first.len() as f64
}
