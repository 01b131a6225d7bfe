//! One self-contained page. Every text from the user goes through [`escape`].

use std::collections::BTreeMap;

use anyhow::Result;

use crate::plot::{Curve, LineChart};
use cepstra_experiment::Recognizer;
use cepstra_experiment::Truth;
use cepstra_experiment::{Analysis, Score};

fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// `columns` and each row's title are plain text; its cells are markup.
fn table(
    columns: impl IntoIterator<Item = String>,
    rows: impl IntoIterator<Item = (String, String)>,
) -> String {
    let head: String =
        columns.into_iter().map(|title| format!("<th>{}</th>", escape(&title))).collect();
    let body: String = rows
        .into_iter()
        .map(|(title, cells)| format!("<tr><th>{}</th>{cells}</tr>\n", escape(&title)))
        .collect();
    format!("<div class=scroll><table>\n<tr><th></th>{head}</tr>\n{body}</table></div>\n")
}

fn details(summary: &str, is_open: bool, body: &str) -> String {
    format!(
        "<details{}><summary>{}</summary>\n{body}</details>\n",
        if is_open { " open" } else { "" },
        escape(summary)
    )
}

pub fn page(analysis: &Analysis) -> Result<String> {
    let (options, corpus) = (&analysis.experiment.options, &analysis.experiment.corpus);
    let input = escape(&options.input.to_string_lossy());
    let mut body = format!(
        "<p>{input}: {} clips, {:.0} s at {} Hz.</p>\n",
        corpus.clips.len(),
        corpus.seconds(),
        corpus.sample_rate
    );
    if let Some(truth) = &corpus.truth {
        body.extend([
            ranking(analysis, truth),
            significance(analysis),
            against_snr(analysis)?,
            confusions(analysis, truth),
        ]);
    }
    body.extend([deviations(analysis), cost(analysis), "<h2>Configurations</h2>\n".into()]);
    let candidates =
        analysis.order.iter().map(|&candidate| &analysis.experiment.candidates[candidate]);
    body.extend(candidates.map(|candidate| {
        details(
            &candidate.name,
            false,
            &format!("<pre>{}</pre>", escape(&candidate.config.to_toml())),
        )
    }));
    Ok(format!(
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n<meta name=viewport content='width=device-width'>\n\
         <title>Front-ends on {input}</title>\n<style>\n{}</style>\n<h1>Front-ends compared</h1>\n{body}</html>\n",
        include_str!("report.css")
    ))
}

fn titles<'a>(analysis: &'a Analysis) -> impl Iterator<Item = String> + 'a {
    analysis.experiment.conditions.iter().map(|condition| condition.title())
}

fn ranking(analysis: &Analysis, truth: &Truth) -> String {
    let options = &analysis.experiment.options;
    let cell = |candidate: usize, condition: usize| {
        let Score { percent, interval: [low, high], .. } = analysis.scores[candidate][condition];
        let tag = if analysis.is_unbeaten(candidate, condition) { "strong" } else { "span" };
        let bar = format!(
            "<div class=range><i style='left:{low:.1}%;width:{:.1}%'></i><b style='left:{percent:.1}%'></b></div>",
            high - low
        );
        format!("<td><{tag}>{percent:.1}</{tag}> <small>{low:.1}–{high:.1}</small>{bar}</td>")
    };
    let rows = analysis.order.iter().zip(1..).map(|(&candidate, rank)| {
        let cells: String =
            (0..analysis.overall.len()).map(|condition| cell(candidate, condition)).collect();
        (
            format!("{rank}. {}", analysis.name(candidate)),
            format!("<td>{:.1}</td>{cells}", analysis.mean_percent(candidate)),
        )
    });
    let recogniser = match options.recognizer {
        Recognizer::Hmm => {
            let lda = options
                .lda
                .map(|dimensions| format!(" on {dimensions} LDA values"))
                .unwrap_or_default();
            let steps: Vec<_> = options.adapt.iter().map(|step| step.name()).collect();
            let adapted = if steps.is_empty() {
                String::new()
            } else {
                format!(", adapted to each speaker ({})", steps.join(", "))
            };
            format!(
                "whole-word HMMs of {} states and {} Gaussians{lda}{adapted}",
                options.states, options.mixtures
            )
        }
        Recognizer::Bayes => "Li and Chang's Bayes rule".into(),
    };
    format!(
        "<h2>Ranking</h2>\n<p>Percent correct among {} labels, by {recogniser}, trained {}. The {} speakers are in {} folds, so \
         each is tested unseen. The 95% intervals allow for differences between speakers. <strong>Bold</strong>: no other \
         front-end is significantly better in that condition.</p>\n{}",
        truth.labels.names.len(),
        if options.matched { "in each test condition" } else { "on clean speech" },
        truth.speakers.names.len(),
        truth.folds,
        table(["mean".into()].into_iter().chain(titles(analysis)), rows)
    )
}

fn significance(analysis: &Analysis) -> String {
    if analysis.differences.is_empty() {
        return String::new();
    }
    let mut section = format!(
        "<h2>Which differences are real?</h2>\n<p>Each cell is the row less the column, in points. A coloured one is significant at 5% \
         by both McNemar's test over clips and a paired t-test over speakers, after Holm's correction for all {} comparisons. \
         A grey one is too close to tell.</p>\n",
        analysis.differences.len()
    );
    for (condition, title) in titles(analysis).enumerate() {
        let pairs: BTreeMap<_, _> = analysis
            .differences
            .iter()
            .filter(|difference| difference.condition == condition)
            .map(|difference| (difference.pair, difference))
            .collect();
        let cell = |row: usize, column: usize| {
            let Some(difference) = pairs.get(&[row, column]).or(pairs.get(&[column, row])) else {
                return "<td></td>".into();
            };
            let gap = analysis.scores[row][condition].percent
                - analysis.scores[column][condition].percent;
            let class = if !difference.is_significant() {
                "quiet"
            } else if gap > 0.0 {
                "better"
            } else {
                "worse"
            };
            format!("<td class={class} title='p = {:.1e}'>{gap:+.1}</td>", difference.p())
        };
        let rows = analysis.order.iter().map(|&row| {
            (
                analysis.name(row).into(),
                analysis.order.iter().map(|&column| cell(row, column)).collect(),
            )
        });
        let (real, overall) = (
            pairs.values().filter(|difference| difference.is_significant()).count(),
            analysis.overall[condition],
        );
        let summary = format!(
            "{title}: {real} of {} differences are significant (Cochran's Q = {:.1}, p = {:.1e} over clips)",
            pairs.len(),
            overall.statistic,
            overall.p
        );
        section += &details(
            &summary,
            condition < 2,
            &table(analysis.order.iter().map(|&column| analysis.name(column).into()), rows),
        );
    }
    section
}

fn against_snr(analysis: &Analysis) -> Result<String> {
    const MOST_LINES: usize = 10;
    let conditions: Vec<_> = analysis.experiment.conditions.iter().enumerate().collect();
    // Each noise's line ends at the same condition without the noise.
    let quiet = conditions.iter().take_while(|(_, condition)| condition.noise.is_none()).count();
    let mut charts = String::new();
    for group in conditions[quiet..].chunk_by(|(_, a), (_, b)| a.noise_name == b.noise_name) {
        let mut levels: Vec<(f64, usize)> = group
            .iter()
            .filter_map(|&(index, condition)| Some((condition.snr_db()?, index)))
            .collect();
        levels.sort_by(|a, b| a.0.total_cmp(&b.0));
        let curve = |&candidate: &usize| {
            let percents = levels
                .iter()
                .map(|&(_, index)| index)
                .chain([quiet - 1])
                .map(|index| analysis.scores[candidate][index].percent);
            Curve {
                name: analysis.name(candidate).into(),
                points: (0..).map(f64::from).zip(percents).collect(),
                is_backdrop: false,
            }
        };
        let chart = LineChart {
            title: group[0].1.noise_name.clone(),
            axes: ["SNR in dB".into(), "Percent correct".into()],
            curves: analysis.order.iter().take(MOST_LINES).map(curve).collect(),
            steps: levels
                .iter()
                .map(|(snr_db, _)| snr_db.to_string())
                .chain(["no noise".into()])
                .collect(),
        };
        charts += &crate::plot::to_svg(&chart, (900, 400))?;
    }
    let note =
        if analysis.order.len() > MOST_LINES { "<p>The ten best front-ends.</p>" } else { "" };
    Ok(if charts.is_empty() {
        charts
    } else {
        format!("<h2>Accuracy against SNR</h2>\n{note}{charts}")
    })
}

fn confusions(analysis: &Analysis, truth: &Truth) -> String {
    const MOST_LABELS: usize = 30;
    let labels = &truth.labels.names;
    let matrix = |decisions: &[usize]| {
        let mut counts: BTreeMap<(usize, usize), usize> = BTreeMap::new();
        truth
            .labels
            .of_clip
            .iter()
            .zip(decisions)
            .for_each(|(&label, &decision)| *counts.entry((label, decision)).or_default() += 1);
        if labels.len() > MOST_LABELS {
            let mut errors: Vec<_> =
                counts.into_iter().filter(|((label, decision), _)| label != decision).collect();
            errors.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
            let rows = errors.into_iter().take(MOST_LABELS).map(|((label, decision), count)| {
                (
                    format!("{} taken for {}", labels[label], labels[decision]),
                    format!("<td>{count}</td>"),
                )
            });
            return table(["clips".into()], rows);
        }
        let row = |label: usize| {
            let total = truth.labels.of_clip.iter().filter(|&&own| own == label).count() as f64;
            let cell = |decision| match counts.get(&(label, decision)) {
                Some(&count) => format!(
                    "<td style='background:rgb({} / {:.2})'>{count}</td>",
                    if label == decision { "70 130 220" } else { "240 130 30" },
                    0.6 * (count as f64 / total).sqrt()
                ),
                None => "<td></td>".into(),
            };
            (labels[label].clone(), (0..labels.len()).map(cell).collect())
        };
        table(labels.iter().cloned(), (0..labels.len()).map(row))
    };
    let candidate = |(rank, &candidate): (usize, &usize)| {
        let each: String = titles(analysis)
            .zip(&analysis.runs[candidate].trials)
            .enumerate()
            .map(|(i, (title, trial))| details(&title, i == 0, &matrix(&trial.decisions)))
            .collect();
        details(analysis.name(candidate), rank == 0, &format!("<blockquote>{each}</blockquote>"))
    };
    format!(
        "<h2>Confusions</h2>\n<p>Rows are the labels, and columns the decisions.</p>\n{}",
        analysis.order.iter().enumerate().map(candidate).collect::<String>()
    )
}

fn deviations(analysis: &Analysis) -> String {
    if analysis.experiment.conditions.len() == 1 {
        return String::new();
    }
    let rows = analysis.order.iter().map(|&candidate| {
        let cells = analysis.runs[candidate].trials.iter().filter_map(|trial| trial.deviations);
        (
            analysis.name(candidate).into(),
            cells
                .map(|[bands, cepstra]| format!("<td>{cepstra:.1} <small>{bands:.1}</small></td>"))
                .collect(),
        )
    });
    format!(
        "<h2>Deviation from clean speech</h2>\n<p>How far each condition moves the cepstra, and <small>the band energies</small>, in dB. \
         Lower is steadier, which need not mean more accurate.</p>\n{}",
        table(titles(analysis).skip(1), rows)
    )
}

fn cost(analysis: &Analysis) -> String {
    let fastest = analysis.runs.iter().fold(0.0, |fastest, run| run.speed.max(fastest));
    let rows = analysis.order.iter().map(|&candidate| {
        let speed = analysis.runs[candidate].speed;
        (
            analysis.name(candidate).into(),
            format!("<td>{speed:.0}×</td><td>{:.1}</td>", fastest / speed),
        )
    });
    format!(
        "<h2>Cost of extraction</h2>\n<p>Static features, on one thread of this machine.</p>\n{}",
        table(["real time", "time against the fastest"].map(String::from), rows)
    )
}
