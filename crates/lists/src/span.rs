/// A part of a recording.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Span {
    /// The start in seconds, or in samples if it [is in samples](Self::is_in_samples).
    pub start: f64,
    /// The end, in the same unit, unless it is the recording's own.
    pub end: Option<f64>,
    /// The channel, counted from 0, if the list names one.
    pub channel: Option<usize>,
    rounding: Rounding,
    /// Set if the list gives this in place of the end, since its toolkit then rounds this.
    duration: Option<f64>,
}

/// How times become samples. Each toolkit's own way gives its very samples.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Rounding {
    Nearest,
    Down,
    /// Praat takes the samples whose middles lie within the span.
    Middles,
    /// They are samples already.
    None,
}

impl Span {
    pub(crate) const WHOLE: Self =
        Self { start: 0.0, end: None, channel: None, rounding: Rounding::Nearest, duration: None };

    pub(crate) fn between(
        start: f64,
        end: Option<f64>,
        rounding: Rounding,
    ) -> Result<Self, String> {
        if !(start.is_finite() && start >= 0.0) {
            return Err(format!("the start is {start}"));
        }
        if let Some(end) = end.filter(|&end| !(end.is_finite() && start < end)) {
            return Err(format!("expected the start before the end, but found {start} and {end}"));
        }
        Ok(Self { start, end, channel: None, rounding, duration: None })
    }

    pub(crate) fn lasting(start: f64, duration: f64, rounding: Rounding) -> Result<Self, String> {
        let span = Self::between(start, Some(start + duration), rounding)?;
        Ok(Self { duration: Some(duration), ..span })
    }

    /// Whether its times count samples, as SpeechBrain's do. Only
    /// [`read_manifest`](crate::read_manifest) gives such spans.
    pub fn is_in_samples(&self) -> bool {
        self.rounding == Rounding::None
    }

    /// Its first sample and the one after its last, in a recording at `rate`.
    pub fn samples(&self, rate: u32) -> (u64, Option<u64>) {
        let period = 1.0 / f64::from(rate);
        let from_first_middle = |time: f64| (time - 0.5 * period) / period;
        let sample = |time: f64| match self.rounding {
            Rounding::Middles => (from_first_middle(time).floor() + 1.0) as u64,
            Rounding::Nearest => (time * f64::from(rate)).round() as u64,
            Rounding::Down => (time * f64::from(rate)) as u64,
            Rounding::None => time as u64,
        };
        let start = match self.rounding {
            Rounding::Middles => from_first_middle(self.start).ceil() as u64,
            _ => sample(self.start),
        };
        // The fields are public, and may have been changed.
        match self.duration.filter(|duration| Some(self.start + duration) == self.end) {
            Some(duration) => (start, Some(start.saturating_add(sample(duration)))),
            None => (start, self.end.map(sample)),
        }
    }
}
