//! The log probabilities of a step from one frame's state to the next one's.
//!
//! A state is a bin of pitch, voiced or not. The bin moves under a triangle that is cut off at the
//! ends of the grid, and the voicing stays or switches.

use std::ops::Range;

use cepstra_core::simd::{Lanes, MAX_LANES};
use cepstra_core::{Isa, Sample, kernel};

/// librosa adds the least `f64` to each probability, so nothing is quite impossible.
pub const IMPOSSIBLE: f64 = -708.396_418_532_264_1;

/// The kernel fills this many vectors at once.
const GROUP: usize = 4;

pub fn log(probability: f64) -> f64 {
    (probability + f64::MIN_POSITIVE).ln()
}

#[derive(Clone)]
pub struct Steps<T> {
    /// Weight i is that of a move to a bin from the one `reach − i` below it.
    moves: Vec<T>,
    reach: usize,
    /// For each bin, what makes its moves sum to 1.
    scales: Vec<T>,
    stay: T,
    switch: T,
    /// The sources of one call, with `reach` impossible bins on either side.
    padded: Vec<T>,
}

impl<T: Sample> Steps<T> {
    /// Steps among `bins` bins, under a triangle that is `width` bins wide.
    pub fn new(bins: usize, width: usize, switch_prob: f64) -> Self {
        let reach = (width / 2).min(bins - 1);
        // A triangle of even width has no middle bin. It leans as librosa's padding makes it.
        let (lean, foot) = match (width % 2, bins % 2) {
            (1, _) => (0.0, (width + 1) as f64 / 2.0),
            (_, 0) => (0.5, width as f64 / 2.0),
            _ => (-0.5, width as f64 / 2.0),
        };
        let weight = |rise: f64| (1.0 - (rise - lean).abs() / foot).max(0.0);
        let scale = |from: usize| {
            let targets = from.saturating_sub(reach)..bins.min(from + reach + 1);
            T::of(-log(targets.map(|to| weight(to as f64 - from as f64)).sum()))
        };
        let padded_len = bins.next_multiple_of(GROUP * MAX_LANES) + 2 * reach;
        Self {
            moves: (0..=2 * reach).map(|i| T::of(log(weight(reach as f64 - i as f64)))).collect(),
            reach,
            scales: (0..bins).map(scale).collect(),
            stay: T::of(log(1.0 - switch_prob)),
            switch: T::of(log(switch_prob)),
            padded: vec![T::of(2.0 * IMPOSSIBLE); padded_len],
        }
    }

    /// The length of what [`spread`](Self::spread) fills.
    pub fn output_len(&self) -> usize {
        self.padded.len() - 2 * self.reach
    }

    /// The bins from which one step reaches `to`.
    pub fn sources(&self, to: usize) -> Range<usize> {
        to.saturating_sub(self.reach)..self.scales.len().min(to + self.reach + 1)
    }

    /// The total of a state in bin `from`, after its step to a bin `to` within reach.
    pub fn arriving(&self, total: T, from: usize, to: usize, switches: bool) -> T {
        total + self.voicing(switches) + self.scales[from] + self.moves[from + self.reach - to]
    }

    /// For each bin, the best total with which any state arrives there, voiced or not as `is_voiced`
    /// says. The best of the totals that it starts from is 0.
    pub fn spread(
        &mut self,
        isa: Isa,
        unvoiced: &[T],
        voiced: &[(usize, T)],
        is_voiced: bool,
        output: &mut [T],
    ) {
        let (from_unvoiced, from_voiced) = (self.voicing(is_voiced), self.voicing(!is_voiced));
        let leaving = &mut self.padded[self.reach..];
        for ((leaving, &total), &scale) in leaving.iter_mut().zip(unvoiced).zip(&self.scales) {
            *leaving = total + from_unvoiced + scale;
        }
        for &(bin, total) in voiced {
            leaving[bin] = leaving[bin].max(total + from_voiced + self.scales[bin]);
        }
        best_sums(isa, &self.padded, &self.moves, output);
    }

    fn voicing(&self, switches: bool) -> T {
        if switches { self.switch } else { self.stay }
    }
}

kernel!(fn best_sums = best_sums_lanes(values: &[T], weights: &[T], output: &mut [T]));

/// `output[j] = maxᵢ (values[j + i] + weights[i])`, and no less than impossible. Lanes are bins here.
#[inline(always)]
fn best_sums_lanes<T: Sample, V: Lanes<T>>(
    cpu: V::Cpu,
    values: &[T],
    weights: &[T],
    output: &mut [T],
) {
    let span = GROUP * V::WIDTH;
    for (group, output) in output.chunks_exact_mut(span).enumerate() {
        let mut best = [V::constant(cpu, IMPOSSIBLE); GROUP];
        for (sources, &weight) in values[group * span..].windows(span).zip(weights) {
            for i in 0..GROUP {
                best[i] =
                    best[i].max(V::load_at(cpu, sources, i * V::WIDTH) + V::splat(cpu, weight));
            }
        }
        for i in 0..GROUP {
            best[i].store_at(output, i * V::WIDTH);
        }
    }
}
