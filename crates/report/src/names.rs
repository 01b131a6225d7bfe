//! The names of a report's files, and how each is told from a file of the user's.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cepstra_io::OutputKind;

use crate::error::{Error, Result};

pub const PAGE: &str = "report.html";
pub const SCORES: &str = "results.csv";
pub const SPEAKERS: &str = "speakers.csv";
pub const SPEAKERS_OF_CLIPS: &str = "speakers.utt2spk";

/// Each with text that every release has written at its start.
pub const FIXED: [(&str, &str); 7] = [
    (SCORES, "snr_db,impulse_response,correct,total,percent"),
    ("ranking.csv", "rank,preset,percent,cepstral_deviation_db"),
    ("differences.csv", "snr_db,impulse_response,better,worse"),
    ("decisions.csv", "snr_db,impulse_response,path,speaker,fold"),
    ("deviations.csv", "snr_db,impulse_response,kind,number"),
    (SPEAKERS, "snr_db,impulse_response,speaker,order"),
    (PAGE, "<title>Front-ends on "),
];

/// The names of the projection, the orders and the warps of each of these front-ends.
pub fn of_front_ends<'a>(
    names: impl Iterator<Item = &'a str>,
) -> impl Iterator<Item = [String; 3]> {
    let mut taken = HashSet::new();
    names.map(move |name| {
        let mut name = name.replace(|c: char| !c.is_alphanumeric() && !"-=.".contains(c), "_");
        // The system allows 255 bytes, and two names may come out the same.
        name.truncate(name.floor_char_boundary(200));
        while !taken.insert(name.to_lowercase()) {
            name.push('_');
        }
        [format!("lda-{name}.toml"), format!("{name}.spk2order"), format!("{name}.spk2warp")]
    })
}

/// None for the speakers of the clips, which only the report beside it tells from a user's.
pub fn kind_of(name: &str) -> Option<OutputKind> {
    match FIXED.iter().find(|own| own.0 == name) {
        Some((_, mark)) => Some(OutputKind::Report(mark)),
        None if name == SPEAKERS_OF_CLIPS => None,
        None if name.ends_with(".toml") => Some(OutputKind::Configuration),
        None => Some(OutputKind::Numbers),
    }
}

/// The files of the report that `folder` holds. Its scores name its front-ends.
pub fn of_earlier_report(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_ours = |name: &str| {
        let path = folder.join(name);
        let has_content = path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0);
        Ok::<_, Error>(
            has_content && kind_of(name).map_or(Ok(false), |kind| kind.may_replace(&path))?,
        )
    };
    let mut front_ends: Vec<String> = Vec::new();
    if is_ours(SCORES)? {
        let path = folder.join(SCORES);
        let blame = |error: csv::Error| Error::at(&path, error.into());
        for row in
            csv::ReaderBuilder::new().flexible(true).from_path(&path).map_err(blame)?.records()
        {
            front_ends.extend(row.map_err(blame)?.get(0).map(String::from));
        }
        front_ends.dedup();
    }
    let own = of_front_ends(front_ends.iter().map(String::as_str)).flatten();
    let mut files = Vec::new();
    for name in own.chain(FIXED.map(|(name, _)| name.into())) {
        if is_ours(&name)? {
            files.extend(name.contains(".spk2").then(|| folder.join(SPEAKERS_OF_CLIPS)));
            files.push(folder.join(name));
        }
    }
    Ok(files)
}
