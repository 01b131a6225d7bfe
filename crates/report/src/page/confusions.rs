//! Which labels are taken for which.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use cepstra_experiment::{FrontEnd, Protocol, Results, Trial};

use super::markup::{details, table};

/// With more labels, the commonest errors stand for the matrix.
const MOST_LABELS: usize = 30;

type Counts = BTreeMap<(usize, usize), usize>;

pub fn of_all(results: &Results, protocol: &Protocol) -> String {
    let of_front_end = |(place, front_end): (usize, &FrontEnd)| {
        let trials = results.conditions.iter().zip(&front_end.trials).enumerate();
        let each: String = trials
            .map(|(i, (condition, trial))| {
                details(&condition.title(), i == 0, &of_trial(trial, protocol))
            })
            .collect();
        details(&front_end.name, place == 0, &format!("<blockquote>{each}</blockquote>"))
    };
    results.front_ends.iter().enumerate().map(of_front_end).collect()
}

fn of_trial(trial: &Trial, protocol: &Protocol) -> String {
    let labels = &protocol.labels;
    let mut counts = Counts::new();
    let scored = trial.decisions_by_round().take(protocol.scored_rounds);
    for (&label, decision) in scored.flat_map(|round| labels.of_clip.iter().zip(round)) {
        if let Some(decision) = *decision {
            *counts.entry((label, decision)).or_default() += 1;
        }
    }
    if labels.names.len() > MOST_LABELS {
        errors(counts, &labels.names)
    } else {
        matrix(&counts, &labels.names)
    }
}

fn errors(counts: Counts, names: &[String]) -> String {
    let mut errors: Vec<_> =
        counts.into_iter().filter(|((label, decision), _)| label != decision).collect();
    errors.sort_by_key(|&(_, count)| Reverse(count));
    let rows = errors.into_iter().take(MOST_LABELS).map(|((label, decision), count)| {
        (format!("{} taken for {}", names[label], names[decision]), format!("<td>{count}</td>"))
    });
    table(["clips"], rows)
}

fn matrix(counts: &Counts, names: &[String]) -> String {
    let row = |label: usize| {
        let total: usize = counts.range((label, 0)..(label + 1, 0)).map(|(_, count)| count).sum();
        let cell = |decision| match counts.get(&(label, decision)) {
            Some(&count) => format!(
                "<td style='background:rgb({} / {:.2})'>{count}</td>",
                if label == decision { "70 130 220" } else { "240 130 30" },
                0.6 * (count as f64 / total as f64).sqrt()
            ),
            None => "<td></td>".into(),
        };
        (names[label].clone(), (0..names.len()).map(cell).collect())
    };
    table(names, (0..names.len()).map(row))
}
