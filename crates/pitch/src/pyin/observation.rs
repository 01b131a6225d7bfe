//! The probability of each pitch in one frame.
//!
//! Each threshold has a prior weight. It shares that among the N troughs below it, in the order of
//! their periods: the k-th gets `e^(−λk)·(1 − e^(−λ)) / (1 − e^(−λN))`.

use cepstra_core::Sample;

use crate::difference::{Periods, troughs};

/// The thresholds are 0.01, 0.02, … 1.
const THRESHOLDS: usize = 100;
/// λ.
const BOLTZMANN: f64 = 2.0;

/// Pitches that are evenly spaced in octaves.
#[derive(Clone, Copy)]
pub struct Grid {
    low_hz: f64,
    per_octave: f64,
    pub bins: usize,
}

impl Grid {
    pub fn new(low_hz: f64, high_hz: f64, per_octave: f64) -> Self {
        Self { low_hz, per_octave, bins: (per_octave * (high_hz / low_hz).log2()) as usize + 1 }
    }

    pub fn hz(&self, bin: usize) -> f64 {
        self.low_hz * (bin as f64 / self.per_octave).exp2()
    }

    /// A pitch below the grid goes to its first bin, and one above it to none.
    fn bin(&self, hz: f64) -> Option<usize> {
        let bin = (self.per_octave * (hz / self.low_hz).log2()).round_ties_even() as usize;
        (bin < self.bins).then_some(bin)
    }
}

#[derive(Clone)]
pub struct Observer {
    pub periods: Periods,
    pub grid: Grid,
    no_trough_prob: f64,
    priors: [f64; THRESHOLDS],
    /// The first trough's share, by the number of troughs.
    first_shares: Vec<f64>,
    /// Each trough's place, and the first threshold that it lies below.
    troughs: Vec<(usize, usize)>,
    found: Vec<(usize, f64)>,
}

impl Observer {
    pub fn new(periods: Periods, grid: Grid, no_trough_prob: f64) -> Self {
        // The distribution function of Beta(2, 18).
        let below = |i: usize| {
            let x = i as f64 / THRESHOLDS as f64;
            1.0 - (1.0 - x).powi(18) * (1.0 + 18.0 * x)
        };
        let first_share =
            |count: usize| (-BOLTZMANN).exp_m1() / (-BOLTZMANN * count.max(1) as f64).exp_m1();
        Self {
            periods,
            grid,
            no_trough_prob,
            priors: std::array::from_fn(|i| below(i + 1) - below(i)),
            first_shares: (0..=periods.count()).map(first_share).collect(),
            troughs: Vec::new(),
            found: Vec::new(),
        }
    }

    /// The bins that a frame's normalised difference speaks for, each with its probability.
    pub fn observe<T: Sample>(&mut self, curve: &[T]) -> &[(usize, f64)] {
        let first_above =
            |i: usize| ((curve[i].as_f64() * THRESHOLDS as f64) as usize).min(THRESHOLDS);
        self.troughs.clear();
        self.troughs.extend(troughs(curve).map(|i| (i, first_above(i))));
        let places = self.troughs.iter().map(|&(i, _)| i);
        let deepest = places.reduce(|best, i| if curve[i] < curve[best] { i } else { best });

        let mut newly_below = [0; THRESHOLDS + 1];
        self.troughs.iter().for_each(|&(_, first)| newly_below[first] += 1);
        let mut count = 0;
        // What each threshold gives to the next trough below it.
        let mut offers: [f64; THRESHOLDS] = std::array::from_fn(|i| {
            count += newly_below[i];
            self.priors[i] * self.first_shares[count]
        });

        self.found.clear();
        let decay = (-BOLTZMANN).exp();
        for &(i, first) in &self.troughs {
            let mut probability: f64 = offers[first..].iter().sum();
            offers[first..].iter_mut().for_each(|offer| *offer *= decay);
            if deepest == Some(i) {
                probability += self.no_trough_prob * self.priors[..first].iter().sum::<f64>();
            }
            if probability > 0.0
                && let Some(bin) = self.grid.bin(self.periods.hz(curve, i))
            {
                // Of two troughs in one bin, librosa keeps the later.
                self.found.pop_if(|(earlier, _)| *earlier == bin);
                self.found.push((bin, probability));
            }
        }
        &self.found
    }
}
