//! Front-ends as a call names and changes them.

use std::path::Path;

use cepstra_features::{Config, Preset, Spectrum};

use crate::error::{Error, Result};
use crate::progress::{Level, Message, Progress};

/// A preset's name, or a configuration file. What else the file asks for gets a note.
pub fn named(name: &str, progress: &dyn Progress) -> Result<Config> {
    match name.parse::<Preset>() {
        Ok(preset) => Ok(preset.config()),
        Err(_) if name.contains(['.', '/']) || Path::new(name).is_file() => {
            let loaded = cepstra_io::read_config(name, None).map_err(Error::Input)?;
            let (config, notes) = loaded.into_front_end();
            notes.into_iter().for_each(|note| progress.tell(&Message::new(Level::Note, note)));
            Ok(config)
        }
        Err(error) => Err(error.into()),
    }
}

/// Applies each `KEY=VALUE`.
pub fn apply_settings(config: &mut Config, settings: &[String]) -> Result<()> {
    for setting in settings {
        let (key, value) = setting
            .split_once('=')
            .ok_or_else(|| Error::refused(format_args!("--set {setting}: expected KEY=VALUE")))?;
        config.set(key, value)?;
    }
    Ok(())
}

/// The order of an LP or MVDR envelope.
pub fn order_of(config: &mut Config) -> Option<&mut usize> {
    match &mut config.spectrum {
        Spectrum::Lp(lp) => Some(&mut lp.order),
        Spectrum::Mvdr(mvdr) => Some(&mut mvdr.order),
        _ => None,
    }
}

/// Each of `names` with those `settings` whose key it has. Some front-end must have each key.
pub fn all_named(
    names: &[String],
    settings: &[String],
    progress: &dyn Progress,
) -> Result<Vec<(String, Config)>> {
    let load = |name: &String| Ok((name.clone(), named(name, progress)?));
    let mut all: Vec<(String, Config)> = names.iter().map(load).collect::<Result<_>>()?;
    for setting in settings {
        let mut lacking = Vec::new();
        for (name, config) in &mut all {
            match apply_settings(config, std::slice::from_ref(setting)) {
                Err(error @ Error::FrontEnd(cepstra_features::Error::Config { .. })) => {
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
            progress
                .tell(&Message::new(Level::Note, format!("{setting} does not apply to {name}")));
        }
    }
    Ok(all)
}
