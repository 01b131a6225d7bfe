//! A whole configuration on the whole recording, against their features as they are.

use cepstra_features::{Config, Extractor, Features, Sample};

use crate::budget::Budget;
use crate::numbers::{mean, size};
use crate::recording::Recording;
use crate::theirs::storage::Storage;
use crate::theirs::target::Target;
use crate::usual;

/// A longer recording has its many small questions answered on its start.
pub const SHORT_SECONDS: f64 = 15.0;
/// About the deviation of a log band of speech. It puts relative errors of powers on the same
/// scale.
const SPREAD_OF_LOGS: f64 = 2.5;

/// Errors as shares of each column's spread, beyond what storage explains.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Misfit {
    /// Their root mean square.
    pub typical: f64,
    /// A geometric mean of that over the columns and the frames. Bad bands or noisy pauses do not
    /// swamp it.
    pub robust: f64,
    pub largest: f64,
}

impl Misfit {
    /// What other tools' arithmetic in `f32` leaves at worst.
    pub const ROUNDING: Self = Self::bound(1e-4, 4e-3);
    /// So little that no other configuration could do better.
    pub const LEAST: Self = Self::bound(1.5e-5, 1e-3);
    /// Errors below this are not told apart.
    pub const NONE: Self = Self::bound(2e-6, 5e-5);

    const fn bound(typical: f64, largest: f64) -> Self {
        Self { typical, robust: f64::INFINITY, largest }
    }

    pub fn is_within(self, bound: Self) -> bool {
        self.typical <= bound.typical
            && self.robust <= bound.robust
            && self.largest <= bound.largest
    }

    /// The most that a configuration may leave, and still count as no worse than this one.
    pub fn with_slack(self) -> Self {
        Self {
            typical: 1.25 * self.typical + Self::NONE.typical,
            robust: 1.15 * self.robust + Self::NONE.typical,
            largest: 1.5 * self.largest + Self::NONE.largest,
        }
    }

    pub fn score(self) -> f64 {
        (self.typical + Self::NONE.typical).ln().midpoint(self.robust.ln())
    }
}

#[derive(Clone, Copy)]
pub struct Clip<'a> {
    pub recording: &'a Recording,
    pub target: &'a Target,
    /// Whether the values are powers, whose errors are relative.
    pub is_linear: bool,
    pub budget: Budget<'a>,
}

impl Clip<'_> {
    /// The extractor of `config`, if it gives their shape.
    pub fn extractor<T: Sample>(&self, config: &Config) -> Option<Extractor<T>> {
        let rate = self.recording.rate_for(config);
        let extractor = Extractor::new(config, rate).ok()?;
        let theirs = &self.target.features;
        let fits = extractor.values_per_frame() == theirs.values_per_frame()
            && extractor.frame_count(self.recording.len_at(rate)) == theirs.frame_count()
            && !config.drops_frames();
        fits.then_some(extractor)
    }

    /// Our features, if they have their shape and there is time.
    pub fn ours(&self, config: &Config) -> Option<Features<f64>> {
        let mut extractor = self.extractor(config)?;
        self.budget.spend()?;
        extractor.extract(&self.recording.at(extractor.sample_rate())?).ok()
    }

    /// On the frames that the search may use.
    pub fn misfit(&self, config: &Config) -> Option<Misfit> {
        let errors = self.errors(&self.ours(config)?, &self.target.features, self.target.storage);
        Some(summarise(&errors, |frame| !self.target.is_held_out(frame)))
            .filter(|own| own.typical.is_finite())
    }

    /// Their values less ours as a user would take them: in their own unit, or relative for powers.
    pub fn differences(&self, ours: &Features<f64>) -> Features<f64> {
        let least = self.least_power();
        let difference = |(&ours, &theirs): (&f64, &f64)| match self.is_linear {
            true => relative(theirs - ours, ours, theirs, least),
            false => theirs - ours,
        };
        let pairs = ours.as_slice().iter().zip(self.target.features.as_slice());
        let differences = pairs.map(difference).collect();
        Features::new(differences, ours.values_per_frame()).expect("the shapes are the same")
    }

    /// A power that is as good as 0.
    fn least_power(&self) -> f64 {
        1e-13 * self.target.spreads.iter().copied().fold(0.0, f64::max)
    }

    /// Their values less ours, in the unit of [`Misfit`].
    pub fn errors(
        &self,
        ours: &Features<f64>,
        theirs: &Features<f64>,
        storage: Storage,
    ) -> Features<f64> {
        let least = self.least_power();
        let mut errors = Vec::with_capacity(ours.as_slice().len());
        for (ours, theirs) in ours.frames().zip(theirs.frames()) {
            for ((&ours, &theirs), &spread) in ours.iter().zip(theirs).zip(&self.target.spreads) {
                let slack = 0.5 * storage.step(theirs);
                let error = theirs - ours;
                let beyond = error - error.clamp(-slack, slack);
                errors.push(match self.is_linear {
                    true => relative(beyond, ours, theirs, least) / SPREAD_OF_LOGS,
                    false => beyond / spread,
                });
            }
        }
        Features::new(errors, ours.values_per_frame()).expect("whole frames were compared")
    }

    /// The misfit that is only rounding. Where our own `f32` strays from our `f64`, as in bands
    /// that are nearly empty, theirs may too.
    pub fn tolerance(&self, config: &Config, ours: &Features<f64>) -> Misfit {
        // Another resampler can come within the usual bound on one clip, and not on the next.
        let is_resampled = self.recording.rate_for(config) != self.recording.rate;
        let least = if is_resampled { Misfit::LEAST } else { Misfit::ROUNDING };
        let Some(single) = self.in_f32(config) else { return least };
        let own = summarise(&self.errors(ours, &single, Storage::Fine), |_| true);
        Misfit::bound(
            (5.0 * own.typical).clamp(least.typical, 2e-3),
            (10.0 * own.largest).clamp(least.largest, 0.5),
        )
    }

    fn in_f32(&self, config: &Config) -> Option<Features<f64>> {
        let mut extractor = self.extractor::<f32>(config)?;
        let features = extractor.extract(&self.recording.in_f32(extractor.sample_rate())?).ok()?;
        let values = features.as_slice().iter().map(|&value| value.into());
        Features::new(values.collect(), features.values_per_frame()).ok()
    }

    /// For a long recording: its start, and what `config` makes of that, to stand in for their
    /// features.
    pub fn stand_in(&self, config: &Config) -> Option<(Recording, Target)> {
        let head = self.recording.head(self.recording.onset() + SHORT_SECONDS / 3.0);
        if self.recording.seconds() < SHORT_SECONDS.max(2.0 * head.seconds()) {
            return None;
        }
        let rate = head.rate_for(config);
        let features = Extractor::new(config, rate).ok()?.extract(&head.at(rate)?).ok()?;
        (features.frame_count() > 0).then(|| (head, Target::new(features, false, Storage::Fine)))
    }
}

/// An error as a share of the larger of two powers.
fn relative(error: f64, ours: f64, theirs: f64, least: f64) -> f64 {
    let is_zero = ours == 0.0 && theirs == usual::STAND_IN_FOR_ZERO;
    if is_zero { 0.0 } else { error / (ours.max(theirs) + least) }
}

/// The misfit of the frames that `counts` picks. It is not finite if an error is not.
pub fn summarise(errors: &Features<f64>, counts: impl Fn(usize) -> bool) -> Misfit {
    let log = |size: f64| (size + Misfit::NONE.typical).ln();
    let mut squares = vec![0.0; errors.values_per_frame()];
    let mut by_frame = Vec::with_capacity(errors.frame_count());
    let mut largest = 0.0;
    for (_, frame) in errors.frames().enumerate().filter(|(frame, _)| counts(*frame)) {
        for (square, error) in squares.iter_mut().zip(frame) {
            *square += error * error;
            largest = error.abs().max(largest);
        }
        by_frame.push(log(size(frame)));
    }
    let count = by_frame.len().max(1) as f64;
    let by_column = Vec::from_iter(squares.iter().map(|square| log((square / count).sqrt())));
    let robust = mean(&by_column).midpoint(mean(&by_frame)).exp();
    Misfit { typical: (mean(&squares) / count).sqrt(), robust, largest }
}
