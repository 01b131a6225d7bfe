//! Signals that show what speech may not: loud ends, an offset, silence, and every length.

use cepstra_features::{Config, Extractor, Features};

use crate::theirs::storage::Storage;
use crate::whole::clip::{Clip, Misfit, summarise};

/// The levels of a signal's parts.
const GAINS: [f64; 5] = [1.0, 1e-3, 1e-6, 0.0, 1.0];

/// The signals, and what one configuration makes of them.
pub struct TestSignals<'a> {
    clip: &'a Clip<'a>,
    extractor: Extractor<f64>,
    signals: Vec<(Vec<f64>, Features<f64>)>,
}

impl<'a> TestSignals<'a> {
    pub fn new(clip: &'a Clip<'a>, config: &Config) -> Option<Self> {
        let mut extractor = Extractor::new(config, clip.recording.rate_for(config)).ok()?;
        let part = 3 * extractor.frame_length() + 3 * extractor.hop();
        // A chirp that folds over many times has power at every frequency.
        let chirp = |n: usize| 0.4 * (0.37 * (n as f64).powi(2)).sin() + 0.1;
        let gain = |n: usize| GAINS[(n / part).min(GAINS.len() - 1)];
        let mut signals = Vec::new();
        for (level, more) in [(1.0, 1), (1e-5, 1 + extractor.hop() / 2)] {
            let samples = 0..GAINS.len() * part + more;
            let signal = Vec::from_iter(samples.map(|n| level * gain(n) * chirp(n)));
            let features = extractor.extract(&signal).ok()?;
            signals.push((signal, features));
        }
        Some(Self { clip, extractor, signals })
    }

    /// Whether `other` gives other features for any of them.
    pub fn tell_apart(&self, other: &Config) -> bool {
        let Ok(mut other) = Extractor::new(other, self.extractor.sample_rate()) else {
            return false;
        };
        let shortest = 2 * self.extractor.frame_length();
        let mut lengths = shortest..shortest + 2 * self.extractor.hop();
        if lengths.any(|len| other.frame_count(len) != self.extractor.frame_count(len)) {
            return true;
        }
        self.signals.iter().any(|(signal, ours)| {
            !other.extract(signal).is_ok_and(|theirs| self.are_same(ours, &theirs))
        })
    }

    fn are_same(&self, ours: &Features<f64>, theirs: &Features<f64>) -> bool {
        let shape =
            |features: &Features<f64>| (features.frame_count(), features.values_per_frame());
        shape(ours) == shape(theirs)
            && summarise(&self.clip.errors(ours, theirs, Storage::Fine), |_| true)
                .is_within(Misfit::ROUNDING)
    }
}
