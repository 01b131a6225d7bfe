//! The results as CSV files, and as a table for the terminal.

use anyhow::Result;

use cepstra_experiment::Analysis;

/// A user's text, which a spreadsheet must not run as a formula.
fn text(value: &str) -> String {
    if value.trim_start().starts_with(['=', '+', '-', '@']) || value.starts_with(['\t', '\r']) {
        format!("'{value}")
    } else {
        value.into()
    }
}

fn decimal(value: f64) -> String {
    if value.is_finite() { format!("{value:.2}") } else { String::new() }
}

fn to_csv(header: &str, rows: impl IntoIterator<Item = Vec<String>>) -> Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header.split(','))?;
    rows.into_iter().try_for_each(|row| writer.write_record(row))?;
    Ok(writer.into_inner()?)
}

/// The columns `noise`, `snr_db` and `impulse_response`.
fn condition_columns(analysis: &Analysis, condition: usize) -> Vec<String> {
    let condition = &analysis.experiment.conditions[condition];
    let channel = condition.channel.as_ref().map(|(name, _)| text(name));
    vec![
        text(&condition.noise_name),
        condition.snr_db().map(|snr_db| snr_db.to_string()).unwrap_or_default(),
        channel.unwrap_or_default(),
    ]
}

/// Each candidate in each condition, with the columns from `preset` to `impulse_response`.
fn trials<'a>(analysis: &'a Analysis) -> impl Iterator<Item = (usize, usize, Vec<String>)> + 'a {
    let recognizer = if analysis.scores.is_empty() {
        "none"
    } else {
        analysis.experiment.options.recognizer.name()
    };
    let conditions = 0..analysis.experiment.conditions.len();
    let pairs = analysis.order.iter().flat_map(move |&candidate| {
        conditions.clone().map(move |condition| (candidate, condition))
    });
    pairs.map(move |(candidate, condition)| {
        (
            candidate,
            condition,
            [
                vec![text(analysis.name(candidate)), recognizer.into()],
                condition_columns(analysis, condition),
            ]
            .concat(),
        )
    })
}

pub fn results(analysis: &Analysis) -> Result<Vec<u8>> {
    let rows = trials(analysis).map(|(candidate, condition, mut row)| {
        let score = analysis.scores.get(candidate).map(|scores| &scores[condition]);
        row.extend([
            score.map(|score| score.correct.to_string()).unwrap_or_default(),
            analysis.experiment.corpus.clips.len().to_string(),
        ]);
        row.extend(
            score
                .map_or([f64::NAN; 3], |score| {
                    [score.percent, score.interval[0], score.interval[1]]
                })
                .map(decimal),
        );
        row.extend(
            analysis.runs[candidate].trials[condition]
                .deviations
                .unwrap_or([f64::NAN; 2])
                .map(decimal),
        );
        row
    });
    to_csv(
        "preset,recognizer,noise,snr_db,impulse_response,correct,total,percent,percent_low,percent_high,band_deviation_db,cepstral_deviation_db",
        rows,
    )
}

pub fn decisions(analysis: &Analysis) -> Result<Vec<u8>> {
    let corpus = &analysis.experiment.corpus;
    let rows = corpus.truth.iter().flat_map(|truth| {
        trials(analysis).flat_map(move |(candidate, condition, start)| {
            analysis.runs[candidate].trials[condition].decisions.iter().enumerate().map(
                move |(clip, &decision)| {
                    let (speaker, label) = (
                        &truth.speakers.names[truth.speakers.of_clip[clip]],
                        &truth.labels.names[truth.labels.of_clip[clip]],
                    );
                    let own = [
                        text(&corpus.names[clip]),
                        text(speaker),
                        (truth.fold_of_clip[clip] + 1).to_string(),
                        text(label),
                        text(&truth.labels.names[decision]),
                    ];
                    [&start[..], &own].concat()
                },
            )
        })
    });
    to_csv("preset,recognizer,noise,snr_db,impulse_response,path,speaker,fold,label,decision", rows)
}

pub fn speakers(analysis: &Analysis) -> Result<Vec<u8>> {
    let names = || analysis.experiment.corpus.truth.iter().flat_map(|truth| &truth.speakers.names);
    let rows = trials(analysis).flat_map(|(candidate, condition, start)| {
        names().zip(&analysis.runs[candidate].trials[condition].choices).map(
            move |(name, choice)| {
                let [order, plain] = [0, 1]
                    .map(|i| choice.order.map(|orders| orders[i].to_string()).unwrap_or_default());
                let [warp, pitch] =
                    [choice.warp, choice.pitch_hz].map(|value| decimal(value.unwrap_or(f64::NAN)));
                [&start[..], &[text(name), order, plain, warp, pitch]].concat()
            },
        )
    });
    to_csv(
        "preset,recognizer,noise,snr_db,impulse_response,speaker,order,order_by_plain_likelihood,warp,pitch_hz",
        rows,
    )
}

pub fn differences(analysis: &Analysis) -> Result<Vec<u8>> {
    let rows = analysis.differences.iter().map(|difference| {
        let mut row = condition_columns(analysis, difference.condition);
        row.extend(difference.pair.map(|candidate| text(analysis.name(candidate))));
        row.extend(difference.only.map(|count| count.to_string()));
        row.extend(
            difference
                .tests
                .iter()
                .flat_map(|test| [decimal(test.statistic), format!("{:.3e}", test.p)]),
        );
        row.push(difference.is_significant().to_string());
        row
    });
    to_csv(
        "noise,snr_db,impulse_response,better,worse,only_better,only_worse,mcnemar_z,mcnemar_p,speaker_t,speaker_p,significant",
        rows,
    )
}

pub fn ranking(analysis: &Analysis) -> String {
    let is_labelled = !analysis.scores.is_empty();
    let conditions = usize::from(!is_labelled)..analysis.experiment.conditions.len();
    let cell = |candidate: usize, condition: usize| match analysis.runs[candidate].trials[condition]
        .deviations
    {
        Some([bands, cepstra]) if !is_labelled => format!("{cepstra:.1} / {bands:.1}"),
        _ => {
            let (score, mark) = (
                &analysis.scores[candidate][condition],
                if analysis.is_unbeaten(candidate, condition) { "*" } else { "" },
            );
            format!(
                "{mark}{:.1} ({:.0}-{:.0})",
                score.percent, score.interval[0], score.interval[1]
            )
        }
    };
    let mut rows = vec![
        [String::new()]
            .into_iter()
            .chain(
                conditions
                    .clone()
                    .map(|condition| analysis.experiment.conditions[condition].title()),
            )
            .collect::<Vec<_>>(),
    ];
    for (&candidate, rank) in analysis.order.iter().zip(1..) {
        rows.push(
            [format!("{rank:>2}. {}", analysis.name(candidate))]
                .into_iter()
                .chain(conditions.clone().map(|condition| cell(candidate, condition)))
                .collect(),
        );
    }
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0))
        .collect();
    let line = |row: &Vec<String>| {
        let cells: String = row
            .iter()
            .zip(&widths)
            .skip(1)
            .map(|(cell, &width)| format!("   {cell:>width$}"))
            .collect();
        format!("{:1$}{cells}\n", row[0], widths[0])
    };
    let legend = if is_labelled {
        "Percent correct on unseen speakers (95% interval). *: no other is significantly better."
    } else {
        "Cepstral / band-energy deviation from clean speech, in dB. Lower is steadier."
    };
    format!("{}\n{legend}\n", rows.iter().map(line).collect::<String>())
}
