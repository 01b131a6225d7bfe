//! Notes and warnings on what could make a result seem to say more than it does.

use crate::candidates::Recipe;
use crate::choices::{Adapt, Criterion, OrderIn, RecogniserKind, Task};
use crate::corpus::Corpus;
use crate::messages::{Messages, some_of};
use crate::options::Options;
use crate::results::{Division, Protocol};

/// Names the flags that change nothing in this run.
pub fn of_options(options: &Options, protocol: Option<&Protocol>, messages: &Messages) {
    let unused = |flags: &[(&str, bool)], reason: &str| {
        for (flag, _) in flags.iter().filter(|(_, is_given)| *is_given) {
            messages.note(format_args!("{flag} is not used, because {reason}"));
        }
    };
    let for_hmm = [
        ("`Options::states`", options.states.is_some()),
        ("`Options::mixtures`", options.mixtures.is_some()),
        ("`Options::variance_floor`", options.variance_floor.is_some()),
        ("`Options::no_silence`", options.no_silence),
    ];
    let for_bayes = [
        ("`Options::criterion`", options.criterion != Criterion::Absolute),
        ("`Options::deviation_weight`", options.deviation_weight.is_some()),
    ];
    let sharing = ("`Options::share_speakers`", options.share_speakers);
    let repeats = ("`Options::repeats`", options.repeats.is_some_and(|count| count.get() > 1));
    let Some(protocol) = protocol else {
        let folds = ("`Options::folds`", options.folds.is_some());
        let others = [sharing, folds, repeats, ("`Options::matched`", options.matched)];
        return unused(&[&for_hmm[..], &for_bayes, &others].concat(), "nothing is recognised");
    };
    match options.recognizer {
        RecogniserKind::Hmm => unused(&for_bayes, "it is for `Options::recognizer = bayes`"),
        RecogniserKind::Bayes => unused(&for_hmm, "it is for `Options::recognizer = hmm`"),
    }
    if protocol.division != Division::ByClip {
        unused(&[sharing], "the corpus is already divided");
    }
    if protocol.rounds.len() == 1 {
        unused(&[repeats], "each speaker or clip is a fold, so there is no other division");
    }
    let chooses = |step: &Adapt| matches!(step, Adapt::Order | Adapt::Vtln);
    if !options.adapt.iter().any(chooses) {
        unused(
            &[("`Options::plain_likelihood`", options.plain_likelihood)],
            "no order or warp is chosen",
        );
    }
    if options.adapt.iter().all(chooses) && options.order_in != OrderIn::Adaptation {
        unused(&[("`Options::mllr_classes`", options.mllr_classes == 1)], "there is no MLLR");
    }
    if !options.adapt.is_empty() && !protocol.names_speakers() {
        messages.note(
            "`Options::adapt` takes all the tested clips for one speaker's, as none is named",
        );
    }
}

pub fn of_front_ends(recipes: &[Recipe], protocol: Option<&Protocol>, messages: &Messages) {
    if protocol.is_some() {
        for recipe in recipes.iter().filter(|recipe| !recipe.config.projection.rows.is_empty()) {
            messages.warn(format_args!(
                "{} brings a projection, and scores too high if that was fitted on the tested clips; \
                 `Options::lda` fits one for each fold",
                recipe.name
            ));
        }
    } else if let Some(other) =
        recipes.iter().find(|other| other.config.output != recipes[0].config.output)
    {
        messages.warn(format_args!(
            "{} and {} give different kinds of output, so their deviations do not compare",
            recipes[0].name, other.name
        ));
    }
}

/// The tested speakers count as so many `effective` ones.
pub fn of_speakers(protocol: &Protocol, effective: f64, options: &Options, messages: &Messages) {
    let count = protocol.tested_speakers;
    if !protocol.names_speakers() {
        messages.warn(
            "the clips have no speaker, so they count as independent, and the results may not hold for other voices",
        );
    } else if count == 1 {
        messages.warn("one speaker is tested, so the results hold for that voice alone");
    } else if protocol.has_few_speakers {
        let uneven = match effective < count as f64 - 0.5 {
            true => format!(", so uneven that they count as {effective:.1},"),
            false => String::new(),
        };
        messages.warn(format_args!(
            "{count} tested speakers{uneven} are too few to show any but large differences"
        ));
    }
    if protocol.names_speakers() && protocol.speakers.names.len() == protocol.fold_of_clip.len() {
        messages.warn(
            "every clip has a speaker of its own; if those are not real, a voice may be both trained on and tested",
        );
    }
    let was_asked = options.task == Task::Speaker || protocol.division == Division::ByClip;
    if protocol.shares_speakers && protocol.names_speakers() && !was_asked {
        messages.note("some speakers are both trained on and tested, as the corpus divides them");
    }
}

/// A misspelt label among the training clips would otherwise be a class that nobody sees.
pub fn of_labels(protocol: &Protocol, messages: &Messages) {
    let labels = protocol.labels.names.iter().zip(protocol.labels.spread(&protocol.fold_of_clip));
    let untested = labels.filter(|(_, folds)| folds.iter().all(Option::is_none));
    let names: Vec<String> = untested.map(|(name, _)| name.clone()).collect();
    if protocol.division == Division::Split && !names.is_empty() {
        messages.warn(format_args!("these are trained on, and never tested:{}", some_of(&names)));
    }
}

/// Names the links and copies that put one recording under two names.
pub fn of_copies(corpus: &Corpus, messages: &Messages) {
    let copies = corpus.originals.iter().enumerate().filter(|&(clip, &first)| clip != first);
    let name = |clip: usize| &corpus.clips[clip].name;
    let pairs: Vec<String> =
        copies.map(|(clip, &first)| format!("{} and {}", name(first), name(clip))).collect();
    if !pairs.is_empty() {
        messages.warn(format_args!(
            "some clips have the same audio, so a model that is tested on one is not trained on the other:{}",
            some_of(&pairs)
        ));
    }
}
