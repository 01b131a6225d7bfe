//! Runs cases, and prints how they went.

use anyhow::{Result, ensure};
use cepstra_features::Isa;

use crate::check::{Case, Outcome};

/// One line for each case.
pub fn each_case(cases: &[Case]) -> Result<()> {
    run_all(cases, |case, [single, double]| {
        println!(
            "ok    {:<58} f32 {:.1e}  f64 {:.1e}",
            case.label(),
            single.difference.largest,
            double.difference.largest
        );
    })
}

/// One row for each configuration and judge, with the largest differences over its clips.
pub fn table(cases: &[Case]) -> Result<()> {
    let mut rows: Vec<(String, [f64; 2])> = Vec::new();
    let result = run_all(cases, |case, outcomes| {
        let is_one_of_many =
            case.name.contains("+random") || case.name.contains("FeatureExtractor");
        let row = format!(
            "`{}` | {}",
            case.name.trim_end_matches(|c: char| is_one_of_many && c.is_ascii_digit()),
            case.made_by
        );
        let index = rows.iter().position(|(known, _)| *known == row).unwrap_or_else(|| {
            rows.push((row, [0.0; 2]));
            rows.len() - 1
        });
        for (largest, outcome) in rows[index].1.iter_mut().zip(outcomes) {
            *largest = largest.max(outcome.difference.largest);
        }
    });
    println!("| Preset | Judge | f32 | f64 |\n|---|---|--:|--:|");
    for (row, [single, double]) in rows {
        println!("| {row} | {single:.1e} | {double:.1e} |");
    }
    result
}

/// Prints each failure, and hands each case that passes to `on_pass`.
fn run_all(cases: &[Case], mut on_pass: impl FnMut(&Case, &[Outcome; 2])) -> Result<()> {
    let mut failed = 0;
    for case in cases {
        let problems: Vec<String> = match case.run() {
            Ok(outcomes) if outcomes.iter().all(Outcome::passes) => {
                on_pass(case, &outcomes);
                continue;
            }
            Ok(outcomes) => {
                let failures =
                    ["f32", "f64"].iter().zip(outcomes).filter(|(_, outcome)| !outcome.passes());
                failures
                    .map(|(precision, o)| {
                        format!("{precision} on {}: {}, beyond {:e}", o.isa, o.difference, o.bound)
                    })
                    .collect()
            }
            Err(error) => vec![format!("{error:#}")],
        };
        failed += 1;
        problems.iter().for_each(|problem| println!("FAIL  {}: {problem}", case.label()));
    }
    let sets: Vec<&str> = Isa::available().into_iter().map(Isa::name).collect();
    println!("{} passed, {failed} failed, on {}", cases.len() - failed, sets.join(", "));
    ensure!(failed == 0, "features differ from the expected ones");
    Ok(())
}
