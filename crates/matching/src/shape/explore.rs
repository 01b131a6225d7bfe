//! The order of the descents for one scene: from which tools, and at which rates.

use cepstra_features::Config;

use crate::Options;
use crate::budget::Budget;
use crate::shape::descent::{descend, rank, rounded, sweep};
use crate::shape::fit::Fit;
use crate::shape::guess::Guess;
use crate::shape::layouts::own_layout;
use crate::shape::moves::FINE;
use crate::shape::probe::Probe;
use crate::shape::starts::{align, placed, starts, usual_hop};
use crate::timing::scene::Scene;
use crate::usual;

/// Other rates are tried after this many descents at the likeliest.
const OWN_RATE_DESCENTS: usize = 2;
/// How many of the other rates get a descent.
const OTHER_RATES: usize = 3;
/// Another rate must score this much better than the likeliest, since it can never be exact.
const OWN_RATE_LEAD: f64 = 0.3;
/// With this lead, another rate is plainly the right one.
const CLEAR_LEAD: f64 = 2.0;
/// Once this many starts at the likeliest rate have ended alike, the others would too.
const ENOUGH_ALIKE: usize = 3;

pub struct Explorer<'a> {
    probe: Probe<'a>,
    presets: &'a [&'a Config],
    /// The likeliest first.
    rates: Vec<u32>,
    /// The starts that are left, the next one last.
    waiting: Vec<Guess>,
    reached: Vec<Fit>,
    /// The scores that the starts at the likeliest rate have led to.
    own_scores: Vec<f64>,
}

impl<'a> Explorer<'a> {
    pub fn new(
        scene: Scene<'a>,
        budget: Budget<'a>,
        presets: &'a [&'a Config],
        options: &Options,
    ) -> Option<Self> {
        let probe = Probe::loud(scene, budget)?;
        let own = scene.recording.rate;
        let mut rates = vec![options.resample.unwrap_or(own)];
        if options.resample.is_none() {
            let is_likely =
                |&rate: &u32| rate != own && usual_hop(&scene.alignment, rate).is_some();
            rates.extend(usual::RATES.into_iter().filter(is_likely));
        }
        let best_first = starts(&probe, rates[0], presets);
        let waiting = best_first.into_iter().rev().map(|(_, guess)| guess).collect();
        let mut explorer =
            Self { probe, presets, rates, waiting, reached: Vec::new(), own_scores: Vec::new() };
        if let Some(config) = &options.start {
            explorer
                .add_start(config, options.resample.unwrap_or(scene.recording.rate_for(config)));
        }
        Some(explorer)
    }

    /// A user's own may have steps that no tool has, so it comes first, or second if it is far off.
    fn add_start(&mut self, config: &Config, rate: u32) {
        let Some(guess) = placed(&self.probe, config, rate) else { return };
        let guess = own_layout(&guess, self.probe.width());
        let score = |guess: &Guess| self.probe.fit(guess).map_or(f64::INFINITY, |fit| fit.score);
        let is_behind = self.waiting.last().is_some_and(|next| score(&guess) > score(next) + 0.5);
        self.waiting.insert(self.waiting.len() - usize::from(is_behind), guess);
    }

    pub fn scene(&self) -> Scene<'a> {
        self.probe.scene
    }

    pub fn best(&self) -> Option<&Fit> {
        let score = |fit: &Fit| match fit.guess.rate == self.rates[0] {
            true => fit.score,
            false => fit.score + OWN_RATE_LEAD,
        };
        self.reached.iter().min_by(|a, b| score(a).total_cmp(&score(b)))
    }

    /// Makes one more descent, and gives where it led. None if more would be in vain.
    pub fn descend(&mut self) -> Option<&Fit> {
        if self.reached.len() == OWN_RATE_DESCENTS {
            self.waiting.extend(self.at_other_rates().into_iter().rev());
        }
        let fit = match self.carried_back() {
            Some(start) => descend(&self.probe, start),
            None => {
                let start = self.next_start()?;
                let fit = descend(&self.probe, start);
                self.own_scores.extend((fit.guess.rate == self.rates[0]).then_some(fit.score));
                fit
            }
        };
        self.reached.push(fit);
        self.reached.last()
    }

    /// The best fit at a lower rate whose band its filters just fill. That rate gives nearly the
    /// same values, so a descent cannot tell the two apart.
    pub fn at_lower_rate(&self) -> Option<Fit> {
        let best = self.best()?;
        let (_, high_hz) = best.guess.range_hz()?;
        let is_filled = |rate: u32| (0.85..1.005).contains(&(2.0 * high_hz / f64::from(rate)));
        let is_lower = |rate: u32| rate < best.guess.rate && rate != self.rates[0];
        let rate = self.rates.iter().copied().find(|&rate| is_lower(rate) && is_filled(rate))?;
        let carried = self.probe.fit(&best.guess.at_rate(rate))?;
        Some(rounded(&self.probe, sweep(&self.probe, carried, FINE)))
    }

    /// What another rate has just led to may be nearer still at the likeliest.
    fn carried_back(&self) -> Option<Fit> {
        let best = self.best().filter(|best| best.guess.rate != self.rates[0])?;
        let is_new = std::ptr::eq(best, self.reached.last()?);
        is_new.then(|| self.probe.fit(&self.carried(&best.guess, self.rates[0])))?
    }

    fn next_start(&mut self) -> Option<Fit> {
        let best = self.best().map_or(f64::INFINITY, |best| best.score);
        let alike = self.own_scores.iter().filter(|&&score| score < best + 0.05).count();
        let is_beaten = self.own_scores.iter().all(|&score| score > best + CLEAR_LEAD);
        if alike >= ENOUGH_ALIKE || is_beaten && best.is_finite() {
            self.waiting.retain(|start| start.rate != self.rates[0]);
        }
        std::iter::from_fn(|| self.waiting.pop()).find_map(|start| self.probe.fit(&start))
    }

    fn carried(&self, guess: &Guess, rate: u32) -> Guess {
        let mut guess = guess.at_rate(rate);
        align(&mut guess, &self.probe);
        guess
    }

    /// The best starts at the rates that the tool may have resampled to, the best first.
    fn at_other_rates(&self) -> Vec<Guess> {
        let mut all = Vec::from_iter(self.rates[1..].iter().filter_map(|&rate| self.best_at(rate)));
        all.sort_by(|a, b| a.score.total_cmp(&b.score));
        all.into_iter().take(OTHER_RATES).map(|fit| fit.guess).collect()
    }

    fn best_at(&self, rate: u32) -> Option<Fit> {
        let carried = self.best().map(|best| self.carried(&best.guess, rate));
        let mut scored = starts(&self.probe, rate, self.presets);
        scored.extend(rank(&self.probe, Vec::from_iter(carried)));
        scored.retain(|(_, guess)| guess.is_quick());
        let (_, guess) = scored.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(sweep(&self.probe, self.probe.fit(&guess)?, FINE))
    }
}
