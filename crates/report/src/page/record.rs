//! How the comparison was run, so that it can be run again.

use cepstra_experiment::{
    Adapt, Condition, Division, OrderIn, Protocol, RecogniserKind, Results, Setting, Task,
};

use super::markup::{escape, table};
use crate::answer::in_words;

fn prose(title: &str, text: &str) -> (String, String) {
    (title.into(), format!("<td class=prose>{}</td>", escape(text)))
}

pub fn call(results: &Results) -> String {
    let options = &results.options;
    let mut rows = Vec::from_iter(options.call.as_deref().map(|call| prose("Call", call)));
    rows.push(prose("Version", concat!("cepstra ", env!("CARGO_PKG_VERSION"))));
    rows.push(prose("Seed", &options.seed.to_string()));
    if let Some(protocol) = &results.protocol {
        rows.push(prose("Task", options.task.name()));
        rows.push(prose("Recogniser", &recogniser(results)));
        rows.push(prose("Endpoints", options.endpoints.name()));
        rows.push(prose("Training", &training(results)));
        rows.push(prose("Folds", &division(protocol)));
    }
    table([""; 0], rows)
}

/// What follows "Percent correct".
pub fn method(results: &Results, protocol: &Protocol) -> String {
    format!(
        "among {} {}, by {}, trained {}. {}",
        protocol.labels.names.len(),
        if results.options.task == Task::Speaker { "speakers" } else { "labels" },
        recogniser(results),
        training(results),
        division(protocol)
    )
}

fn recogniser(results: &Results) -> String {
    let options = &results.options;
    if options.recognizer == RecogniserKind::Bayes {
        return format!("Li and Chang's Bayes rule with {} differences", options.criterion.name());
    }
    let [states, mixtures] = options.model_size();
    let plural = |count: usize| if count == 1 { "" } else { "s" };
    let mut text = format!(
        "HMMs of {states} state{} with {mixtures} Gaussian{}",
        plural(states),
        plural(mixtures)
    );
    text.extend(options.no_silence.then_some(" and no silence"));
    text.extend(options.lda.map(|dimensions| format!(", on {dimensions} LDA values")));
    let step = |step: &Adapt| match (step, options.order_in) {
        (Adapt::Order, stage) if stage != OrderIn::Test => {
            format!("order from {} on", stage.name())
        }
        _ => step.name().to_owned(),
    };
    let mut steps: Vec<String> = options.adapt.iter().map(step).collect();
    steps.extend(options.plain_likelihood.then(|| "by plain likelihood".into()));
    text.extend(
        (!steps.is_empty()).then(|| format!(", adapted to each speaker ({})", steps.join(", "))),
    );
    text
}

fn training(results: &Results) -> String {
    let noisy: Vec<String> = results.training_conditions.iter().map(Condition::title).collect();
    match noisy[..] {
        _ if results.options.matched => "in each test condition".into(),
        [] => "on clean speech".into(),
        _ => format!("on clean speech and in {}", in_words(&noisy)),
    }
}

fn division(protocol: &Protocol) -> String {
    let folds = protocol.folds.len();
    let tested = protocol.fold_of_clip.iter().flatten().count();
    let made = match protocol.division {
        Division::BySpeaker => {
            format!("The {} speakers are in {folds} folds.", protocol.tested_speakers)
        }
        Division::ByClip => format!("Each speaker's clips are dealt over {folds} folds."),
        Division::Split => format!(
            "The corpus's own split has {} clips for training and {tested} for testing.",
            protocol.fold_of_clip.len() - tested
        ),
        _ => format!("The corpus's own {folds} folds are tested in turn."),
    };
    let speakers = match protocol.shares_speakers {
        _ if !protocol.names_speakers() => "The speakers are not known.",
        true => "Speakers are both trained on and tested, on different clips.",
        false => "No speaker is tested on a model that was trained on them.",
    };
    let repeated = match (protocol.rounds.len(), protocol.scored_rounds) {
        (1, _) => String::new(),
        (rounds, 1) => format!(
            " Training is repeated with a tenth of the clips left out, {rounds} rounds in all, to measure how much it varies."
        ),
        (rounds, _) => format!(" The scores are over {rounds} such divisions."),
    };
    format!("{made}{repeated} {speakers}")
}

pub fn settings(results: &Results) -> String {
    let cell = |setting: &Setting| {
        let values: Vec<String> = setting.by_fold.iter().map(f64::to_string).collect();
        format!("<td class=prose>{}</td>", values.join(", "))
    };
    let mut rows = Vec::new();
    for front_end in &results.front_ends {
        let trials = results.conditions.iter().zip(&front_end.trials);
        for (condition, trial) in trials.filter(|(_, trial)| !trial.settings.is_empty()) {
            let title = match results.options.matched {
                true => format!("{}, {}", front_end.name, condition.title()),
                false => front_end.name.clone(),
            };
            rows.push((title, trial.settings.iter().map(cell).collect()));
        }
    }
    table(results.front_ends[0].trials[0].settings.iter().map(|setting| setting.name), rows)
}
