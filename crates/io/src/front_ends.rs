//! Front-ends as a call names and changes them.

use std::path::Path;

use cepstra_features::{Config, Preset, Tap};
use cepstra_files::{Error, Result};

use crate::toolkits::read_config;

/// Joins the preset or the file called `name` to `config`, and gives the file's notes.
pub fn join_named(config: &mut Config, name: &str) -> Result<Vec<String>> {
    let (branch, notes) = named(name)?;
    let notes = notes.into_iter().map(|note| format!("{name}: {note}"));
    Ok(notes.chain(join(config, branch)).collect())
}

/// Joins `branch` to `config`, with a note if that changes which values are normalised.
pub fn join(config: &mut Config, branch: Config) -> Option<String> {
    let spared = config.normalise.skip_last;
    let is_moved = spared > 0 && !config.normalise.skip_joined && branch.output != Tap::Vad;
    config.add_join(branch);
    is_moved.then(|| {
        format!(
            "normalise.skip_last = {spared} now spares the end of the joined frame, so what it \
             spared before, such as HTK's energy, is normalised"
        )
    })
}

/// The file or the model's folder that `name` stands for, unless it is a preset's.
pub fn file_named(name: &str) -> Option<&Path> {
    Some(Path::new(name))
        .filter(|path| name.parse::<Preset>().is_err() && (path.is_file() || path.is_dir()))
}

/// A preset's name, a configuration file, or several of those joined by `+`. What else a file asks
/// for gets a note.
pub fn named(name: &str) -> Result<(Config, Vec<String>)> {
    let is_file = file_named(name).is_some();
    let may_be_path = name.contains(['.', '/']);
    if let Some((first, last)) = name.rsplit_once('+').filter(|_| !is_file) {
        match named(first) {
            Ok((mut config, mut notes)) => {
                notes.extend(join_named(&mut config, last)?);
                return Ok((config, notes));
            }
            // A plus may also be part of the name of a file that is missing.
            Err(_) if may_be_path => {}
            Err(error) => return Err(error),
        }
    }
    match name.parse::<Preset>() {
        Ok(preset) => Ok((preset.config(), Vec::new())),
        Err(_) if is_file || may_be_path => Ok(read_config(name, None)?.into_front_end()),
        Err(error) => Err(error.into()),
    }
}

/// Applies each `KEY=VALUE`.
pub fn apply_settings(config: &mut Config, settings: &[String]) -> Result<()> {
    for setting in settings {
        let (key, value) = setting.split_once('=').ok_or_else(|| {
            Error::content(format_args!("`Options::set` has `{setting}`; expected KEY=VALUE"))
        })?;
        config.set(key, value)?;
    }
    Ok(())
}

/// Each of `names` with those `settings` whose key it has. Some front-end must have each key.
pub fn all_named(
    names: &[String],
    settings: &[String],
    notes: &mut Vec<String>,
) -> Result<Vec<(String, Config)>> {
    let load = |name: &String| {
        let (config, own_notes) = named(name)?;
        notes.extend(own_notes);
        Ok((name.clone(), config))
    };
    let mut all: Vec<(String, Config)> = names.iter().map(load).collect::<Result<_>>()?;
    for setting in settings {
        let mut lacking = Vec::new();
        for (name, config) in &mut all {
            match apply_settings(config, std::slice::from_ref(setting)) {
                Err(error @ Error::Features(cepstra_features::Error::Config { .. })) => {
                    lacking.push((name.clone(), error));
                }
                outcome => outcome?,
            }
        }
        if lacking.len() == all.len()
            && let Some((_, error)) = lacking.pop()
        {
            return Err(error);
        }
        for (name, _) in lacking {
            notes.push(format!("{setting} does not apply to {name}"));
        }
    }
    Ok(all)
}
