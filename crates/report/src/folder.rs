//! A comparison's files.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use cepstra_experiment::{Choice, Message, Options, Progress, Protocol, Results, Severity};
use cepstra_features::Config;
use cepstra_io::check_spared;
use cepstra_io::spelling::table_keys;
use cepstra_io::{AtomicFile, OutputKind};

use crate::error::{Error, Result};
use crate::names::{self, FIXED, PAGE, SPEAKERS, SPEAKERS_OF_CLIPS};
use crate::page::page;
use crate::table::Table;
use crate::tables::tables;

/// Refuses a folder that [`save`] could not write to, or where it would overwrite an input or a file
/// that is not a report's. Call it before the comparison, so that no work is lost. It makes nothing.
pub fn check_folder(options: &Options, folder: impl AsRef<Path>) -> Result<()> {
    let folder = folder.as_ref();
    let nearest = folder.ancestors().find(|own| own.exists()).unwrap_or(Path::new("."));
    tempfile::tempfile_in(nearest).map_err(|error| Error::at(folder, error))?;
    let mut written = FIXED.iter().filter(|own| own.0 != SPEAKERS || !options.adapt.is_empty());
    written.try_for_each(|(name, _)| check_file(options, folder, name, &[]))
}

/// `earlier` has the files of the report that is there.
fn check_file(options: &Options, folder: &Path, name: &str, earlier: &[PathBuf]) -> Result<()> {
    let path = folder.join(name);
    check_is_no_input(options, &path)?;
    if earlier.contains(&path) {
        return Ok(());
    }
    // No text has this mark, so any file that is there is refused.
    let kind = names::kind_of(name).unwrap_or(OutputKind::Report("\n"));
    kind.check_replaces(path, options.overwrite).map_err(|error| match error.io_kind() {
        Some(_) => error.into(),
        None => Error::refused(error),
    })
}

fn check_is_no_input(options: &Options, path: &Path) -> Result<()> {
    let lists = [&options.inputs, &options.lists, &options.test].into_iter().flatten();
    let files = lists.chain(&options.utt2spk).chain(&options.segments).map(PathBuf::as_path);
    let front_ends = options.presets.iter().flat_map(|name| name.split('+').chain([&name[..]]));
    let mut inputs = files.chain(front_ends.map(Path::new));
    inputs.try_for_each(|input| check_spared(input, path)).map_err(Error::refused)
}

/// Writes `report.html`, the [`tables`] as CSV, and what `cepstra extract` can take from the
/// results.
///
/// The folder is made if need be. Each file is written whole or not at all. `speakers.csv` is
/// written only after adaptation. Files of an earlier comparison that this one does not replace
/// are removed, unless they are its inputs, which `progress` then hears of.
///
/// # Errors
///
/// - [`Error::Refused`] if a file would overwrite one of the comparison's inputs, or a file that
///   is not a report's and [`Options::overwrite`] is not set.
/// - [`Error::File`] if the folder or a file cannot be written.
/// - [`Error::Drawing`] if a chart cannot be drawn.
///
/// [`check_folder`] finds most of these before the comparison runs.
///
/// # Examples
///
/// ```
/// let mut options = cepstra_experiment::Options::new(["../../samples/synthetic-speech.wav"]);
/// options.presets = vec!["mfcc".into()];
/// options.noise = vec!["white".into()];
/// let results = cepstra_experiment::compare(&options, &())?;
///
/// let folder = tempfile::tempdir()?;
/// cepstra_report::save(&results, folder.path(), &())?;
/// assert!(folder.path().join("report.html").exists());
///
/// // A line of headings, and one for each condition: clean, and white noise.
/// let table = std::fs::read_to_string(folder.path().join("results.csv"))?;
/// assert_eq!(table.lines().count(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn save(results: &Results, folder: impl AsRef<Path>, progress: &dyn Progress) -> Result<()> {
    let folder = folder.as_ref();
    check_folder(&results.options, folder)?;
    let earlier = names::of_earlier_report(folder)?;
    let mut texts = for_extraction(results);
    texts.iter().try_for_each(|(name, _)| check_file(&results.options, folder, name, &earlier))?;
    texts.push((PAGE.into(), page(results)?));
    let mut tables = tables(results);
    tables.retain(|table| table.name() != "speakers" || !results.options.adapt.is_empty());
    let path_of = |table: &Table| folder.join(table.name()).with_extension("csv");
    let written: HashSet<PathBuf> =
        tables.iter().map(path_of).chain(texts.iter().map(|(name, _)| folder.join(name))).collect();

    fs::create_dir_all(folder).map_err(|error| Error::at(folder, error))?;
    // These go first, while the earlier scores still name them.
    for path in earlier.iter().filter(|path| !written.contains(*path) && path.exists()) {
        if check_is_no_input(&results.options, path).is_ok() {
            fs::remove_file(path).map_err(|error| Error::at(path, error))?;
        } else {
            let text =
                format!("{} is of an earlier report, and stays as it is an input", path.display());
            progress.tell(&Message::new(Severity::Note, text));
        }
    }
    for table in tables {
        let path = path_of(&table);
        let mut file = AtomicFile::create(&path)?;
        table.write_csv(&mut file).map_err(|error| Error::at(&path, error))?;
        file.commit()?;
    }
    Ok(texts
        .iter()
        .try_for_each(|(name, text)| cepstra_io::save(&folder.join(name), text.as_bytes()))?)
}

/// The name and the text of each fitted projection, and of each table of speakers.
fn for_extraction(results: &Results) -> Vec<(String, String)> {
    let mut files = Vec::new();
    let Some(protocol) = &results.protocol else { return files };
    let names = names::of_front_ends(results.front_ends.iter().map(|own| &own.name[..]));
    let speakers = table_keys(&protocol.speakers.names);
    for (front_end, names) in results.front_ends.iter().zip(names) {
        let by_speaker = |value| by_speaker(protocol, &speakers, &front_end.speakers, value);
        let texts = [
            front_end.projected.as_ref().map(Config::to_toml),
            by_speaker(|own| own.order.map(|order| order as f64)),
            by_speaker(|own| own.warp),
        ];
        files.extend(names.into_iter().zip(texts).filter_map(|(name, text)| Some((name, text?))));
    }
    let keys: HashSet<&str> = results.clips.iter().map(|clip| &*clip.key).collect();
    if files.iter().any(|(name, _)| name.contains(".spk2")) && keys.len() == results.clips.len() {
        let speakers = protocol.speakers.of_clip.iter().map(|&own| &speakers[own]);
        let lines =
            results.clips.iter().zip(speakers).map(|(clip, own)| format!("{} {own}\n", clip.key));
        files.push((SPEAKERS_OF_CLIPS.into(), lines.collect()));
    }
    files
}

/// A Kaldi table of one value that was chosen for every speaker.
fn by_speaker(
    protocol: &Protocol,
    speakers: &[String],
    choices: &[Choice],
    value: fn(&Choice) -> Option<f64>,
) -> Option<String> {
    let line = |choice: &Choice| Some(format!("{} {}\n", speakers[choice.speaker], value(choice)?));
    let text: String = choices.iter().map(line).collect::<Option<_>>()?;
    (protocol.names_speakers() && !text.is_empty()).then_some(text)
}
