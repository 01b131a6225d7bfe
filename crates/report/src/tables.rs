//! The results as tables. New columns go at the end, as programs may count them.

use cepstra_experiment::{Choice, Condition, Difference, Results, Trial};

use crate::table::{Cell, Table};

const CONDITION: &str = "noise,snr_db,impulse_response";
const TRIAL: &str = "preset,recognizer,noise,snr_db,impulse_response";
const LEAD: &str = "difference,difference_low,difference_high,p_raw,p_corrected";

/// The tables `results`, `ranking`, `differences`, `decisions`, `deviations` and `speakers`. One that
/// does not apply has no rows.
pub fn tables(results: &Results) -> Vec<Table<'_>> {
    let all = [scores, ranking, differences, decisions, deviations, speakers];
    all.into_iter().map(|table| table(results)).collect()
}

fn condition_cells(condition: &Condition) -> [Cell<'_>; 3] {
    [
        Cell::Text(&condition.noise),
        condition.snr_db.map_or(Cell::Empty, Cell::Exact),
        condition.impulse_response.as_deref().map_or(Cell::Empty, Cell::Text),
    ]
}

fn lead_cells(lead: &Difference) -> [Cell<'static>; 5] {
    let [points, low, high] = [lead.points, lead.interval[0], lead.interval[1]].map(Cell::Measured);
    [points, low, high, Cell::Chance(lead.p_raw), Cell::Chance(lead.p)]
}

/// Each front-end in each condition, with the cells that name them.
fn trials(results: &Results) -> impl Iterator<Item = ([Cell<'_>; 5], &Trial)> {
    let recognizer =
        results.protocol.as_ref().map_or("none", |_| results.options.recognizer.name());
    results.front_ends.iter().flat_map(move |front_end| {
        results.conditions.iter().zip(&front_end.trials).map(move |(condition, trial)| {
            let [noise, snr, channel] = condition_cells(condition);
            ([Cell::Text(&front_end.name), Cell::Text(recognizer), noise, snr, channel], trial)
        })
    })
}

fn scores(results: &Results) -> Table<'_> {
    let rows = trials(results).map(|(names, trial)| {
        let deviations = trial.deviations.as_ref();
        let own = [
            Cell::count(trial.score.map(|score| score.correct)),
            Cell::Count(trial.score.map_or(results.clips.len(), |score| score.total)),
            Cell::measured(trial.score.map(|score| score.percent)),
            Cell::measured(trial.score.map(|score| score.interval[0])),
            Cell::measured(trial.score.map(|score| score.interval[1])),
            Cell::measured(deviations.map(|own| own.band_db)),
            Cell::measured(deviations.map(|own| own.cepstral_db)),
        ];
        [&names[..], &own].concat()
    });
    let own =
        "correct,total,percent,percent_low,percent_high,band_deviation_db,cepstral_deviation_db";
    Table::new("results", &[TRIAL, own], rows)
}

fn ranking(results: &Results) -> Table<'_> {
    let rows = results.front_ends.iter().enumerate().map(|(place, front_end)| {
        let lead = results.leads().find(|lead| lead.worse == place);
        let mut row = vec![
            Cell::Count(place + 1),
            Cell::Text(&front_end.name),
            Cell::measured(front_end.mean_percent()),
            Cell::measured(front_end.mean_deviation_db()),
        ];
        row.extend(lead.map_or([Cell::Empty; 5], lead_cells));
        row.push(lead.map_or(Cell::Empty, |lead| Cell::Flag(lead.is_significant())));
        row
    });
    Table::new("ranking", &["rank,preset,percent,cepstral_deviation_db", LEAD, "significant"], rows)
}

fn differences(results: &Results) -> Table<'_> {
    let all = results.conditions.iter().zip(&results.by_condition);
    let rows = all.flat_map(move |(condition, differences)| {
        differences.iter().map(move |own| {
            let mut row = condition_cells(condition).to_vec();
            row.extend(
                [own.better, own.worse].map(|place| Cell::Text(&results.front_ends[place].name)),
            );
            row.extend(own.only.map(Cell::Count));
            for test in [own.mcnemar, own.speaker_t] {
                row.push(Cell::measured(test.map(|test| test.statistic)));
                row.push(test.map_or(Cell::Empty, |test| Cell::Chance(test.p)));
            }
            row.push(Cell::Flag(own.is_significant()));
            row.extend(lead_cells(own));
            row
        })
    });
    let own =
        "better,worse,only_better,only_worse,mcnemar_z,mcnemar_p,speaker_t,speaker_p,significant";
    Table::new("differences", &[CONDITION, own, LEAD], rows)
}

fn decisions(results: &Results) -> Table<'_> {
    let rows = results.protocol.iter().flat_map(move |protocol| {
        trials(results).flat_map(move |(names, trial)| {
            let rounds = protocol.rounds[..protocol.scored_rounds].iter().zip(1..);
            rounds.zip(trial.decisions_by_round()).flat_map(move |((round, number), decisions)| {
                decisions.iter().enumerate().filter_map(move |(clip, decision)| {
                    let own = [
                        &results.clips[clip].name,
                        &protocol.speakers.names[protocol.speakers.of_clip[clip]],
                        &protocol.folds[round.fold_of_clip[clip]?],
                        &protocol.labels.names[protocol.labels.of_clip[clip]],
                        &protocol.labels.names[(*decision)?],
                    ];
                    let own = own.map(|text| Cell::Text(text));
                    Some([&names[..], &own, &[Cell::Count(number)]].concat())
                })
            })
        })
    });
    Table::new("decisions", &[TRIAL, "path,speaker,fold,label,decision,round"], rows)
}

fn deviations(results: &Results) -> Table<'_> {
    let rows = trials(results).flat_map(|([preset, _, noise, snr, channel], trial)| {
        let row = move |kind, number, hz: Option<f64>, db: f64| {
            let own =
                [Cell::Text(kind), Cell::Count(number), Cell::measured(hz), Cell::measured(db)];
            [[preset, noise, snr, channel], own].concat()
        };
        trial.deviations.iter().flat_map(move |own| {
            let bands =
                own.by_band.iter().zip(1..).map(move |(&(hz, db), n)| row("band", n, Some(hz), db));
            bands.chain(
                own.by_coefficient.iter().map(move |&(n, db)| row("coefficient", n, None, db)),
            )
        })
    });
    Table::new("deviations", &["preset", CONDITION, "kind,number,frequency_hz,deviation_db"], rows)
}

fn speakers(results: &Results) -> Table<'_> {
    let rows = trials(results).flat_map(move |(names, trial)| {
        trial.choices.iter().filter_map(move |choice: &Choice| {
            let protocol = results.protocol.as_ref()?;
            let own = [
                Cell::Text(&protocol.speakers.names[choice.speaker]),
                Cell::count(choice.order),
                Cell::count(choice.order_by_plain_likelihood),
                Cell::measured(choice.warp),
                Cell::measured(choice.pitch_hz),
                Cell::Text(&protocol.folds[choice.fold]),
            ];
            Some([&names[..], &own].concat())
        })
    });
    Table::new(
        "speakers",
        &[TRIAL, "speaker,order,order_by_plain_likelihood,warp,pitch_hz,fold"],
        rows,
    )
}
