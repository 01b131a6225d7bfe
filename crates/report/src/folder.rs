//! A comparison's files.

use std::path::Path;

use anyhow::{Context, Result};
use cepstra_corpus::shared::{self, check_spared};
use cepstra_corpus::{Level, Message, Progress};
use cepstra_experiment::Analysis;

use crate::{page, tables};

const OUTPUTS: [&str; 4] = ["results.csv", "decisions.csv", "differences.csv", "report.html"];

pub fn check_folder(input: &Path, folder: &Path) -> cepstra_corpus::Result<()> {
    OUTPUTS
        .iter()
        .chain(&["speakers.csv"])
        .try_for_each(|name| check_spared(input, &folder.join(name)))
}

pub fn save(analysis: &Analysis, folder: &Path, progress: &dyn Progress) -> Result<()> {
    std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    let contents = [
        tables::results(analysis)?,
        tables::decisions(analysis)?,
        tables::differences(analysis)?,
        page::page(analysis)?.into(),
    ];
    OUTPUTS
        .iter()
        .zip(contents)
        .try_for_each(|(name, content)| shared::save(&folder.join(name), &content))?;
    let speakers = folder.join("speakers.csv");
    if !analysis.experiment.options.adapt.is_empty() {
        shared::save(&speakers, &tables::speakers(analysis)?)?;
    } else if speakers.exists() {
        let text = format!("{} is not from this run", speakers.display());
        progress.tell(&Message::new(Level::Note, text));
    }
    for (candidate, run) in analysis.experiment.candidates.iter().zip(&analysis.runs) {
        let Some(projection) = &run.projection else { continue };
        let name =
            candidate.name.replace(|c: char| !c.is_alphanumeric() && !"-=.".contains(c), "_");
        shared::save(
            &folder.join(format!("lda-{name}.toml")),
            projection.after(&candidate.config).to_toml().as_bytes(),
        )?;
    }
    Ok(())
}
