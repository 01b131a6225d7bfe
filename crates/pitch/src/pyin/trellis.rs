//! Viterbi's recursion over the whole clip:
//!
//! ```text
//! total[t][j] = ln observation[t][j] + maxᵢ (total[t−1][i] + ln step(i, j))
//! ```
//!
//! A voiced bin with no trough is impossible, so only those with one are kept. The way back is
//! found again from the totals, which is cheaper than noting it for every state.

use std::ops::Range;

use cepstra_core::{Emit, Isa, Result, Sample, SequenceStage, check};

use super::observation::Observer;
use super::steps::{IMPOSSIBLE, Steps, log};

#[derive(Clone, Copy, Default)]
struct State {
    bin: usize,
    is_voiced: bool,
}

#[derive(Clone)]
struct Frame {
    /// Where its voiced states start.
    first_voiced: usize,
    probability: f64,
    /// Its state on the best path, once the clip has ended.
    state: State,
}

#[derive(Clone)]
pub struct Trellis<T> {
    observer: Observer,
    steps: Steps<T>,
    frames: Vec<Frame>,
    /// Each frame's total in every unvoiced bin. A frame's best total is 0.
    unvoiced: Vec<T>,
    /// Each frame's voiced bins, with their totals.
    voiced: Vec<(usize, T)>,
    /// The best total that arrives at each unvoiced bin, and at each voiced one.
    arrivals: [Vec<T>; 2],
}

impl<T: Sample> Trellis<T> {
    pub fn new(observer: Observer, steps: Steps<T>) -> Self {
        let arrivals = [(); 2].map(|()| vec![T::zero(); steps.output_len()]);
        Self {
            observer,
            steps,
            frames: Vec::new(),
            unvoiced: Vec::new(),
            voiced: Vec::new(),
            arrivals,
        }
    }

    fn advance(&mut self, isa: Isa, curve: &[T]) {
        let bins = self.observer.grid.bins;
        let (first_unvoiced, first_voiced) = (self.unvoiced.len(), self.voiced.len());
        for (arrivals, is_voiced) in self.arrivals.iter_mut().zip([false, true]) {
            let Some(latest) = self.frames.last() else {
                arrivals.fill(T::zero());
                continue;
            };
            let unvoiced = &self.unvoiced[first_unvoiced - bins..];
            let voiced = &self.voiced[latest.first_voiced..];
            self.steps.spread(isa, unvoiced, voiced, is_voiced, arrivals);
        }

        let found = self.observer.observe(curve);
        let probability = found.iter().fold(0.0, |sum, (_, share)| sum + share).min(1.0);
        let each_unvoiced = T::of(log((1.0 - probability) / bins as f64));
        self.unvoiced.extend(self.arrivals[0][..bins].iter().map(|&total| total + each_unvoiced));
        let total = |&(bin, share): &(usize, f64)| (bin, self.arrivals[1][bin] + T::of(log(share)));
        self.voiced.extend(found.iter().map(total));

        let unvoiced = &mut self.unvoiced[first_unvoiced..];
        let voiced = &mut self.voiced[first_voiced..];
        let top = voiced.iter().fold(largest(unvoiced), |top, &(_, total)| top.max(total));
        unvoiced.iter_mut().for_each(|total| *total -= top);
        voiced.iter_mut().for_each(|(_, total)| *total -= top);
        self.frames.push(Frame { first_voiced, probability, state: State::default() });
    }

    /// The states of frame `t` that lie in `bins`, with their totals.
    fn states(&self, t: usize, bins: Range<usize>) -> impl Iterator<Item = (State, T)> {
        let end = self.frames.get(t + 1).map_or(self.voiced.len(), |next| next.first_voiced);
        let voiced = self.voiced[self.frames[t].first_voiced..end].iter();
        let unvoiced = &self.unvoiced[t * self.observer.grid.bins..];
        let others = bins.clone().map(|bin| (State { bin, is_voiced: false }, unvoiced[bin]));
        voiced
            .filter(move |(bin, _)| bins.contains(bin))
            .map(|&(bin, total)| (State { bin, is_voiced: true }, total))
            .chain(others)
    }

    /// The state of frame `t` on the best path, which goes on to `next` or ends here.
    fn choose(&self, t: usize, next: Option<State>) -> State {
        let nearby = next.map(|next| {
            let arriving = |(state, total): (State, T)| {
                let switches = state.is_voiced != next.is_voiced;
                (state, self.steps.arriving(total, state.bin, next.bin, switches))
            };
            best(self.states(t, self.steps.sources(next.bin)).map(arriving))
        });
        match nearby {
            Some((state, total)) if total.as_f64() > IMPOSSIBLE => state,
            _ => best(self.states(t, 0..self.observer.grid.bins)).0,
        }
    }
}

fn best<T: Sample>(states: impl Iterator<Item = (State, T)>) -> (State, T) {
    let none = (State::default(), T::neg_infinity());
    states.fold(none, |best, next| if next.1 > best.1 { next } else { best })
}

/// Eight at a time, which the compiler vectorises.
fn largest<T: Sample>(values: &[T]) -> T {
    let larger = |a: T, b: T| if b > a { b } else { a };
    let (eights, rest) = values.as_chunks::<8>();
    let tops = eights.iter().fold([T::neg_infinity(); 8], |tops, eight| {
        std::array::from_fn(|i| larger(tops[i], eight[i]))
    });
    tops.iter().chain(rest).copied().fold(T::neg_infinity(), larger)
}

impl<T: Sample> SequenceStage<T> for Trellis<T> {
    fn input_len(&self) -> usize {
        self.observer.periods.count()
    }

    fn output_len(&self) -> usize {
        2
    }

    fn push(&mut self, isa: Isa, frames: &[T], _: Emit<T>) {
        frames.chunks_exact(self.input_len()).for_each(|curve| self.advance(isa, curve));
    }

    fn finish(&mut self, _: Isa, emit: Emit<T>) {
        for t in (0..self.frames.len()).rev() {
            self.frames[t].state = self.choose(t, self.frames.get(t + 1).map(|next| next.state));
        }
        for &Frame { probability, state, .. } in &self.frames {
            let hz = if state.is_voiced { self.observer.grid.hz(state.bin) } else { 0.0 };
            emit(&[hz, probability].map(T::of));
        }
    }

    fn reset(&mut self) {
        self.frames.clear();
        self.unvoiced.clear();
        self.voiced.clear();
    }

    fn waits_for_end(&self) -> Option<&'static str> {
        Some("pYIN's best path (pitch.kind)")
    }

    fn make_room(&mut self, frames: usize) -> Result<()> {
        let more =
            frames.saturating_mul(self.observer.grid.bins).saturating_sub(self.unvoiced.len());
        check::room("pYIN's paths", &mut self.unvoiced, more)
    }
}
