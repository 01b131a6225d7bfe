//! The results for a terminal.

use std::iter::once;

use cepstra_experiment::{Category, Condition, Protocol, Results, Task};

use crate::answer::{answer, in_words};

/// The [`answer`], and then a plain table of the front-ends in every condition.
pub fn summary(results: &Results) -> String {
    let (rows, legend) = match &results.protocol {
        Some(protocol) => (accuracies(results), legend(results, protocol)),
        None => (
            deviations(results),
            "Cepstral / band-energy deviation from clean speech, in dB. Lower is steadier.".into(),
        ),
    };
    let ranked =
        results.front_ends.iter().zip(1..).map(|(own, rank)| format!("{rank:>2}. {}", own.name));
    let titles = once(String::new()).chain(ranked);
    let rows: Vec<Vec<String>> =
        titles.zip(rows).map(|(title, cells)| once(title).chain(cells).collect()).collect();
    format!("{}\n\n{}\n{legend}\n", answer(results), aligned(&rows))
}

/// Whether no other front-end is significantly better in a condition.
pub fn is_unbeaten(results: &Results, front_end: usize, condition: usize) -> bool {
    !results.by_condition[condition]
        .iter()
        .any(|own| own.worse == front_end && own.is_significant())
}

fn legend(results: &Results, protocol: &Protocol) -> String {
    let measure = match results.options.task {
        Task::Word if !protocol.shares_speakers => "correct on unseen speakers",
        Task::Word => "correct on unseen clips",
        _ => "of unseen clips put to the right speaker",
    };
    let labels = (results.options.task == Task::Word).then(|| counted("label", &protocol.labels));
    let speakers = protocol.names_speakers().then(|| counted("speaker", &protocol.speakers));
    let clips = format!("{} clips", results.clips.len());
    let corpus: Vec<String> = once(clips).chain(labels).chain(speakers).collect();
    format!(
        "Percent {measure} (95% interval). *: no other is significantly better.\nThe corpus has {}.",
        in_words(&corpus)
    )
}

/// The number of names, and the first two, which show at once if a pattern or a column was wrong.
fn counted(kind: &str, category: &Category) -> String {
    match &category.names[..] {
        [first, second] => format!("2 {kind}s ({first:.30}, {second:.30})"),
        [first, second, ..] => {
            format!("{} {kind}s ({first:.30}, {second:.30}, …)", category.names.len())
        }
        names => format!("1 {kind} ({:.30})", names.concat()),
    }
}

fn accuracies(results: &Results) -> Vec<Vec<String>> {
    let has_mean = results.conditions.len() > 1;
    let mut header: Vec<String> = results.conditions.iter().map(Condition::title).collect();
    header.extend(has_mean.then(|| "overall".into()));
    let mark = |is_unbeaten: bool| if is_unbeaten { "*" } else { "" };
    let mut rows = vec![header];
    for (place, front_end) in results.front_ends.iter().enumerate() {
        let scores = front_end.trials.iter().flat_map(|trial| trial.score).enumerate();
        let cells = scores.map(|(condition, score)| {
            let [low, high] = score.interval;
            let mark = mark(is_unbeaten(results, place, condition));
            format!("{mark}{:.1} ({low:.0}-{high:.0})", score.percent)
        });
        let is_beaten =
            results.overall.iter().any(|own| own.worse == place && own.is_significant());
        let mean = front_end.mean_percent().filter(|_| has_mean);
        rows.push(cells.chain(mean.map(|mean| format!("{}{mean:.1}", mark(!is_beaten)))).collect());
    }
    rows
}

fn deviations(results: &Results) -> Vec<Vec<String>> {
    let header = results.conditions[1..].iter().map(Condition::title).collect();
    let rows = results.front_ends.iter().map(|front_end| {
        let each = front_end.trials.iter().flat_map(|trial| &trial.deviations);
        each.map(|own| format!("{:.1} / {:.1}", own.cepstral_db, own.band_db)).collect()
    });
    once(header).chain(rows).collect()
}

/// The first column to the left, and the others to the right.
fn aligned(rows: &[Vec<String>]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).skip(1);
        let cells: String = cells.map(|(cell, &width)| format!("   {cell:>width$}")).collect();
        format!("{:1$}{cells}\n", row[0], widths[0])
    };
    rows.iter().map(line).collect()
}
