//! The lines of an HTK configuration: which files they come from, and which module reads them.

use std::path::{Path, PathBuf};

use cepstra_files::{Error, Result, in_file, require, text};

use super::keys::{Keys, uncommented};

/// As in HTK.
const DEEPEST_INCLUDE: usize = 15;

/// Includes may multiply at each level.
const MOST_INCLUDES: usize = 1000;

/// The modules that read audio and make features. Keys for any other cannot matter.
const MODULES: [&str; 5] = ["HPARM", "HWAVE", "HSIGP", "HAUDIO", "HCOPY"];

/// The prefixes under which HCopy finds a key, the strongest first. No prefix is "".
fn readers(key: &str) -> &'static [&'static str] {
    match key {
        "SOURCEFORMAT" => &["HCOPY", "", "HPARM", "HWAVE"],
        "SOURCERATE" => &["HPARM", "", "HWAVE"],
        "BYTEORDER" | "STEREOMODE" | "HEADERSIZE" | "NSAMPLES" => &["HWAVE", ""],
        "NATURALWRITEORDER" => &["HPARM", "HWAVE", ""],
        "TARGETKIND" | "SOURCEKIND" | "SAVEASVQ" | "NSTREAMS" => &["HPARM", "", "HCOPY"],
        _ => &["HPARM", ""],
    }
}

pub(super) fn recognises(text: &str) -> bool {
    // HTK's keys may be in any case, but have none of the `_` and `.` that ours have.
    let is_own = |key: String| {
        ["TARGET", "SOURCE", "NUMC", "WINDOWSIZE"].iter().any(|start| key.starts_with(start))
            && !["TARGET", "SOURCE"].contains(&key.as_str())
            && !key.contains(['_', '.'])
    };
    // The telling keys may all be in the included file. TOML's keys are in lower case.
    let is_loud = |line: &str| line.split('=').next().is_some_and(|key| key == key.to_uppercase());
    text::lines(text).filter_map(|(_, line)| split(line)).any(|(_, key, _)| is_own(key))
        || text::all_lines(text).any(|(_, line)| include(line).is_some_and(|(_, is_sure)| is_sure))
            && text::lines(text).all(|(_, line)| is_loud(line))
}

/// The keys that apply, and notes on those that seem to and do not. `folder` has the file.
pub(super) fn read(text: &str, folder: &Path, harmless: &str) -> Result<(Keys, Vec<String>)> {
    let mut lines = Lines::default();
    lines.add(text, None, folder, 0)?;
    let mut notes = Vec::new();
    let mut applying = Vec::new();
    for line in lines.all {
        let Line { module, key, .. } = &line;
        match readers(key).iter().position(|reader| reader == module) {
            Some(rank) => applying.push((rank, line)),
            None if harmless.split_whitespace().any(|own| own == key) => {}
            None if MODULES.contains(&module.as_str()) => {
                notes.push(format!(
                    "`{module}: {key}` has no effect, as in HTK, where that module does not read it"
                ));
            }
            None => {}
        }
    }
    // The last of several counts, so the strongest go last.
    applying.sort_by_key(|(rank, _)| std::cmp::Reverse(*rank));
    let mut keys = Keys::default();
    for (_, line) in applying {
        keys.insert_from(line.file, line.number, line.key, &line.value);
    }
    Ok((keys, notes))
}

struct Line {
    /// None for the file that was named.
    file: Option<PathBuf>,
    number: usize,
    module: String,
    key: String,
    value: String,
}

#[derive(Default)]
struct Lines {
    all: Vec<Line>,
    includes: usize,
}

impl Lines {
    fn add(&mut self, text: &str, file: Option<&Path>, folder: &Path, depth: usize) -> Result<()> {
        for (number, line) in text::all_lines(text) {
            if !line.starts_with('#') {
                let (module, key, value) = split(line).ok_or_else(|| {
                    Error::at_line(
                        number,
                        format_args!("expected `KEY = VALUE`, but found `{line}`"),
                    )
                })?;
                let file = file.map(Path::to_owned);
                self.all.push(Line { file, number, module, key, value: value.to_owned() });
            }
            let Some((name, is_sure)) = include(line) else { continue };
            let places = [folder.join(name), PathBuf::from(name)];
            let found = places.iter().find(|path| path.is_file());
            if let Some(path) = found.or(is_sure.then_some(&places[0])) {
                self.include(path, number, depth)?;
            }
        }
        Ok(())
    }

    fn include(&mut self, path: &Path, number: usize, depth: usize) -> Result<()> {
        self.includes += 1;
        require!(
            depth < DEEPEST_INCLUDE && self.includes <= MOST_INCLUDES,
            "line {number}: there are too many levels of #include; a file may be including itself"
        );
        let text = text::read(path).map_err(|error| {
            Error::at_line(number, format_args!("cannot include {}: {error}", path.display()))
        })?;
        let outcome =
            self.add(&text, Some(path), path.parent().unwrap_or(Path::new("")), depth + 1);
        // The innermost file alone is named.
        match outcome {
            Err(Error::InFile { .. }) => outcome,
            _ => in_file(path, || outcome),
        }
    }
}

fn split(line: &str) -> Option<(String, String, &str)> {
    let (name, value) = uncommented(line).split_once('=')?;
    let (module, key) = name.rsplit_once(':').unwrap_or(("", name));
    Some((module.trim().to_uppercase(), key.trim().to_uppercase(), value))
}

/// The file that a line includes, and whether it is surely no remark such as `# include energy`.
fn include(line: &str) -> Option<(&str, bool)> {
    let comment = line.split_once('#')?.1;
    let rest = comment.trim_start().strip_prefix("include")?;
    let in_quotes = |quote| rest.trim_start().strip_prefix(quote)?.split_once(quote);
    if let Some((name, after)) = in_quotes('"').or_else(|| in_quotes('\'')) {
        return Some((name, uncommented(after).is_empty()));
    }
    let mut words = uncommented(rest.strip_prefix(char::is_whitespace)?).split_whitespace();
    Some((words.next()?, comment.starts_with("include") && words.next().is_none()))
}
