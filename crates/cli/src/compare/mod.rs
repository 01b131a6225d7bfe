//! `cepstra compare`: which front-end is best on these recordings?

mod adaptation;
mod analysis;
mod args;
mod candidates;
mod conditions;
mod corpus;
mod experiment;
mod model;
mod pattern;
mod report;
mod tables;

use std::io::{self, Write};

use anyhow::Context;
use cepstra_corpus::shared::{check_spared, save};

use self::analysis::Analysis;
pub use self::args::Args;
use self::corpus::Corpus;
use self::experiment::Experiment;
use crate::Stop;
use crate::say::say;

const OUTPUTS: [&str; 4] = ["results.csv", "decisions.csv", "differences.csv", "report.html"];

pub fn run(args: &Args) -> Result<(), Stop> {
    rayon::ThreadPoolBuilder::new()
        .num_threads(args.jobs.map_or(0, |jobs| jobs.get().min(1024)))
        .build_global()?;
    // All that can be refused is, before the long work.
    let recipes = candidates::recipes(args).map_err(Stop::WrongCall)?;
    let listing = corpus::list(args).map_err(Stop::WrongCall)?;
    OUTPUTS
        .iter()
        .chain(&["speakers.csv"])
        .try_for_each(|name| check_spared(&args.input, &args.output.join(name)))
        .map_err(Stop::of)?;
    let corpus = Corpus::load(listing, args.resample, args.decoding.options())?;
    let conditions = conditions::list(args, &corpus).map_err(Stop::WrongCall)?;
    let candidates = candidates::build(recipes, corpus.sample_rate).map_err(Stop::WrongCall)?;
    let experiment =
        Experiment::new(args, &corpus, &conditions, &candidates).map_err(Stop::WrongCall)?;
    experiment.check_lengths()?;
    std::fs::create_dir_all(&args.output).with_context(|| args.output.display().to_string())?;

    let analysis = Analysis::new(&experiment, experiment.run()?)?;
    let contents = [
        tables::results(&analysis)?,
        tables::decisions(&analysis)?,
        tables::differences(&analysis)?,
        report::page(&analysis)?.into(),
    ];
    OUTPUTS
        .iter()
        .zip(contents)
        .try_for_each(|(name, content)| save(&args.output.join(name), &content))?;
    let speakers = args.output.join("speakers.csv");
    if !args.adapt.is_empty() {
        save(&speakers, &tables::speakers(&analysis)?)?;
    } else if speakers.exists() {
        say!("note: {} is not from this run", speakers.display());
    }
    for (candidate, run) in candidates.iter().zip(&analysis.runs) {
        let Some(projection) = &run.projection else { continue };
        let name =
            candidate.name.replace(|c: char| !c.is_alphanumeric() && !"-=.".contains(c), "_");
        save(
            &args.output.join(format!("lda-{name}.toml")),
            projection.after(&candidate.config).to_toml().as_bytes(),
        )?;
    }
    write!(io::stdout(), "{}", tables::ranking(&analysis))?;
    say!("The report is {}", args.output.join("report.html").display());
    Ok(())
}

/// The first few of `items`, one a line.
fn some_of(items: &[String]) -> String {
    let more = items.len().checked_sub(11).map(|more| format!("\n  and {} more", more + 1));
    items.iter().take(10).map(|item| format!("\n  {item}")).chain(more).collect()
}
