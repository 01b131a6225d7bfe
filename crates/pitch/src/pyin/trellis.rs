//! Viterbi's recursion over the whole clip:
//!
//! ```text
//! total[t][j] = ln observation[t][j] + maxᵢ (total[t−1][i] + ln step(i, j))
//! ```
//!
//! A voiced bin with no trough is impossible, so only those with one are kept. The way back is
//! found again from the totals, which is cheaper than noting it for every state.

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
    /// The state with the best total, and at the end the one on the best path.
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
        let (state, top) = best(states(unvoiced, voiced));
        unvoiced.iter_mut().for_each(|total| *total -= top);
        voiced.iter_mut().for_each(|(_, total)| *total -= top);
        self.frames.push(Frame { first_voiced, probability, state });
    }

    /// The state of frame `t` from which the best path goes on to the state of the next frame.
    fn origin(&self, t: usize) -> State {
        let bins = self.observer.grid.bins;
        let (frame, next) = (&self.frames[t], &self.frames[t + 1]);
        let unvoiced = &self.unvoiced[t * bins..][..bins];
        let voiced = &self.voiced[frame.first_voiced..next.first_voiced];
        let sources = self.steps.sources(next.state.bin);
        let arriving = |(state, total): (State, T)| {
            let switches = state.is_voiced != next.state.is_voiced;
            (state, self.steps.arriving(total, state.bin, next.state.bin, switches))
        };
        let within_reach =
            states(unvoiced, voiced).filter(|(state, _)| sources.contains(&state.bin));
        let (state, total) = best(within_reach.map(arriving));
        if total.as_f64() > IMPOSSIBLE { state } else { frame.state }
    }
}

/// A frame's states, with their totals.
fn states<T: Sample>(unvoiced: &[T], voiced: &[(usize, T)]) -> impl Iterator<Item = (State, T)> {
    let voiced = voiced.iter().map(|&(bin, total)| (State { bin, is_voiced: true }, total));
    let unvoiced = unvoiced.iter().enumerate();
    voiced.chain(unvoiced.map(|(bin, &total)| (State { bin, is_voiced: false }, total)))
}

fn best<T: Sample>(states: impl Iterator<Item = (State, T)>) -> (State, T) {
    let none = (State::default(), T::neg_infinity());
    states.fold(none, |best, next| if next.1 > best.1 { next } else { best })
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
        for t in (0..self.frames.len().saturating_sub(1)).rev() {
            self.frames[t].state = self.origin(t);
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
