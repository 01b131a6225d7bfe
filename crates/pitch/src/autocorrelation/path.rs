//! The best path through each frame's choices, by Viterbi's recursion with a fixed delay:
//!
//! ```text
//! total[t][j] = score[t][j] + maxᵢ (total[t−1][i] − cost(i, j))
//! ```
//!
//! Frame t takes the choice that lies on the best path to frame t + delay.

use cepstra_core::context::{Window, WindowRule, windowed};
use cepstra_core::{Result, Sample, Sequence};

use super::peaks::{EVIDENCE_LEN, NO_PEAK, PEAKS, REFERENCE_HZ, Search};

/// Choice 0 is "unvoiced", and the others are the peaks.
const CHOICES: usize = 1 + PEAKS;

/// The costs of a step from one frame to the next.
#[derive(Clone, Copy)]
pub struct Costs {
    /// For each octave between two pitches.
    pub jump: f64,
    /// Between voiced and unvoiced.
    pub switch: f64,
}

/// The step from scored choices to F0 and its strength.
pub fn build<T: Sample>(search: Search, costs: Costs, delay: usize) -> Result<Sequence<T>> {
    let rule = Path {
        search,
        costs,
        delay,
        totals: [0.0; CHOICES],
        octaves: [0.0; CHOICES],
        origins: vec![[0; CHOICES]; (delay + 1).next_power_of_two()],
        scored: 0,
        decided: 0,
    };
    windowed(rule, EVIDENCE_LEN, [0, delay], 1)
}

#[derive(Clone)]
struct Path {
    search: Search,
    costs: Costs,
    delay: usize,
    /// The totals and the pitches of the latest frame that was scored.
    totals: [f64; CHOICES],
    octaves: [f64; CHOICES],
    /// A ring with each choice's best predecessor, for the frames that are not yet decided.
    origins: Vec<[u8; CHOICES]>,
    scored: usize,
    decided: usize,
}

/// A choice's pitch in octaves, and its score.
fn choice<T: Sample>(frame: &[T], index: usize) -> (f64, f64) {
    (frame[(2 * index).saturating_sub(1)].as_f64(), frame[2 * index].as_f64())
}

/// The index of the first largest value, and that value.
fn best(values: [f64; CHOICES]) -> (usize, f64) {
    (1..CHOICES)
        .fold((0, values[0]), |best, i| if values[i] > best.1 { (i, values[i]) } else { best })
}

impl Path {
    fn score<T: Sample>(&mut self, frame: &[T]) {
        let slot = self.scored & (self.origins.len() - 1);
        let (totals, octaves) = (self.totals, self.octaves);
        let (_, top) = best(totals);
        for to in 0..CHOICES {
            let (octave, score) = choice(frame, to);
            let cost = |from: usize| match (from, to) {
                _ if self.scored == 0 => 0.0,
                (0, 0) => 0.0,
                (0, _) | (_, 0) => self.costs.switch,
                _ => self.costs.jump * (octave - octaves[from]).abs(),
            };
            let (origin, total) = best(std::array::from_fn(|from| totals[from] - cost(from)));
            self.origins[slot][to] = origin as u8;
            self.totals[to] = total - top + score;
            self.octaves[to] = octave;
        }
        self.scored += 1;
    }
}

impl<T: Sample> WindowRule<T> for Path {
    fn output_len(&self) -> usize {
        2
    }

    fn compute(&mut self, window: &Window<T>, output: &mut [T]) {
        let unscored = self.scored - self.decided..=self.delay;
        unscored.map_while(|ahead| window.get(ahead as isize)).for_each(|frame| self.score(frame));
        let mask = self.origins.len() - 1;
        let back = |index: usize, frame: usize| usize::from(self.origins[frame & mask][index]);
        let index = (self.decided + 1..self.scored).rev().fold(best(self.totals).0, back);
        self.decided += 1;

        // An unvoiced frame has the strength of its best peak.
        let (octave, score) = choice(window.nearest(0), index.max(1));
        let Search { low_hz, high_hz, octave_cost } = self.search;
        let is_voiced = index > 0 && score > NO_PEAK;
        let hz =
            if is_voiced { (REFERENCE_HZ * octave.exp2()).clamp(low_hz, high_hz) } else { 0.0 };
        output[0] = T::of(hz);
        output[1] = T::of((score - octave_cost * octave).clamp(0.0, 1.0));
    }

    fn reset(&mut self) {
        self.totals = [0.0; CHOICES];
        (self.scored, self.decided) = (0, 0);
    }
}
