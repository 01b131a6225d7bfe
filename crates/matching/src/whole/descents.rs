//! Descents, each followed by the work on the whole clip if it has come near, until one is a match.

use cepstra_features::Config;

use crate::Options;
use crate::budget::{self, Tally};
use crate::numbers::first_good;
use crate::recording::Recording;
use crate::shape::explore::Explorer;
use crate::shape::fit::Fit;
use crate::timing::scene::Scene;
use crate::whole::candidate::Candidate;
use crate::whole::clip::{Clip, Misfit};
use crate::whole::finish::finish;
use crate::whole::levels::with_levels;

/// A probe's score below which only keys of the whole clip can be left to find.
const PROMISING: f64 = 5.0;

/// A probe's score above which a fit shows no likeness that chance could not give.
const HOPELESS: f64 = 18.0;

enum Step {
    Matched,
    /// The shape is right, so no other start can do better.
    Exact,
    /// Another start may do better.
    GoOn,
    /// This scene has no more starts.
    Spent,
}

pub struct Descents<'a> {
    recording: &'a Recording,
    tally: &'a Tally<'a>,
    candidates: Vec<Candidate<'a>>,
    /// The rate and the score of each fit that was made a candidate.
    concluded: Vec<(u32, f64)>,
}

impl<'a> Descents<'a> {
    pub fn new(recording: &'a Recording, tally: &'a Tally<'a>) -> Self {
        Self { recording, tally, candidates: Vec::new(), concluded: Vec::new() }
    }

    /// Each scene gets one descent, and the best of them gets the rest.
    pub fn run(
        mut self,
        scenes: &[Scene<'a>],
        presets: &'a [&'a Config],
        options: &Options,
    ) -> Vec<Candidate<'a>> {
        let budget = self.tally.until(budget::DESCENTS);
        let mut explorers = Vec::new();
        for &scene in scenes {
            let Some(mut explorer) = Explorer::new(scene, budget, presets, options) else {
                continue;
            };
            match self.advance(&mut explorer) {
                Step::Matched => return self.candidates,
                Step::Exact => return self.close(&explorer),
                Step::GoOn | Step::Spent => explorers.push(explorer),
            }
        }
        let score = |explorer: &Explorer| explorer.best().map_or(f64::INFINITY, |fit| fit.score);
        let Some(mut explorer) = first_good(explorers, 0.0, score) else { return self.candidates };
        if score(&explorer) > HOPELESS && !explorer.scene().alignment.is_beyond_chance() {
            return self.candidates;
        }
        loop {
            match self.advance(&mut explorer) {
                Step::Matched => return self.candidates,
                Step::Exact | Step::Spent => return self.close(&explorer),
                Step::GoOn => {}
            }
        }
    }

    /// With no match, the best fits become candidates however far off they are.
    fn close(mut self, explorer: &Explorer<'a>) -> Vec<Candidate<'a>> {
        if let Some(best) = explorer.best().filter(|best| self.is_news(best)) {
            self.conclude(explorer.scene(), best);
        }
        if let Some(resampled) = explorer.at_lower_rate() {
            self.conclude(explorer.scene(), &resampled);
        }
        self.candidates
    }

    fn advance(&mut self, explorer: &mut Explorer<'a>) -> Step {
        let scene = explorer.scene();
        let Some(fit) = explorer.descend() else { return Step::Spent };
        if fit.score < PROMISING && self.is_news(fit) && self.conclude(scene, fit) {
            return Step::Matched;
        }
        // What is exact after resampling may be so without it too.
        let is_exact = fit.is_exact() && fit.guess.rate == self.recording.rate;
        if is_exact { Step::Exact } else { Step::GoOn }
    }

    fn is_news(&self, fit: &Fit) -> bool {
        let is_as_good = |&(rate, score): &(u32, f64)| {
            (rate == fit.guess.rate || rate == self.recording.rate) && score < fit.score + 0.1
        };
        !self.concluded.iter().any(is_as_good)
    }

    /// Makes a candidate of the fit, and tells whether it is a match.
    fn conclude(&mut self, scene: Scene<'a>, fit: &Fit) -> bool {
        self.concluded.push((fit.guess.rate, fit.score));
        let Scene { reading, .. } = scene;
        let clip = Clip {
            recording: self.recording,
            target: reading.target,
            is_linear: reading.is_linear,
            budget: self.tally.until(budget::WHOLE_CLIP),
        };
        let guess = with_levels(scene, &clip, &fit.guess);
        let Some(trial) = guess.and_then(|guess| finish(&clip, reading, &guess)) else {
            return false;
        };
        let is_match = trial.misfit.is_within(Misfit::ROUNDING);
        self.candidates.push(Candidate { trial, clip });
        is_match
    }
}
