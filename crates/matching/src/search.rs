//! The whole search: presets as they are, then descents if none fits, and the verdict on the best.

use crate::answer::nearest::Base;
use crate::answer::verdict::{judge, unrelated};
use crate::budget::{self, Tally};
use crate::numbers::first_good;
use crate::recording::Recording;
use crate::theirs::reading::Reading;
use crate::theirs::target::Target;
use crate::timing::outline::Outline;
use crate::timing::scene::Scene;
use crate::whole::candidate::Candidate;
use crate::whole::clip::{Misfit, SHORT_SECONDS};
use crate::whole::descents::Descents;
use crate::whole::unchanged::unchanged;
use crate::{Error, Match, Options, Result};

/// A preset comes first among the candidates, and may score this much worse than what was fitted.
const PRESETS_LEAD: f64 = 0.2;

pub fn search(
    recording: &Recording,
    targets: &[Target],
    options: &Options,
    tally: &Tally,
) -> Result<Match> {
    let onset = (recording.onset() - 0.5).max(0.0);
    let head = recording.head(onset + SHORT_SECONDS);
    let outline = Outline::new(&head, onset)?;
    if outline.is_steady() {
        return Err(Error::needs_speech("the sound hardly changes, so many front-ends would fit"));
    }
    let presets = Base::presets();
    let own = Vec::from_iter(options.start.iter().map(Base::own));
    let budget = tally.until(budget::DESCENTS);

    let bases = own.iter().chain(&presets);
    let mut candidates = unchanged(bases, options.resample, recording, &head, targets, budget);
    let mut readings = Vec::new();
    if !candidates.iter().any(|candidate| candidate.trial.misfit.is_within(Misfit::LEAST)) {
        readings.extend(targets.iter().flat_map(Reading::all));
    }
    let scenes = Scene::likely(&readings, &head, &outline, recording.seconds(), budget);
    let starts = Vec::from_iter(presets.iter().map(|base| &base.config));
    candidates.extend(Descents::new(recording, tally).run(&scenes, &starts, options));

    let follows = scenes.first().is_some_and(|scene| scene.alignment.is_beyond_chance());
    let is_related = |best: &Candidate| follows || best.is_beyond_chance();
    let best = first_good(candidates, PRESETS_LEAD, Candidate::score);
    let bases = if own.is_empty() { &presets } else { &own };
    match best.filter(is_related).and_then(|best| judge(&best, tally, bases)) {
        Some(answer) => Ok(answer),
        None if tally.ran_out() => Err(Error::OutOfTime),
        None => Ok(unrelated(recording)),
    }
}
