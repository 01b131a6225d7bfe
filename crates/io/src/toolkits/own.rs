//! Our own TOML: a front-end, and a table `[extract]` for what else decides a run's features.

use cepstra_features::cepstrum::Moments;
use cepstra_features::{Config, Preset};
use cepstra_files::{Error, Result, require};
use cepstra_options::{Declaration, Declared, Kind, respell};
use toml::{Table, Value};

use super::LoadedConfig;
use crate::RunOptions;

const SECTION: &str = "extract";

/// Only a call may allow another program to run.
fn is_saved(option: &Declaration) -> bool {
    option.name != "ffmpeg"
}

fn read_section(section: Value) -> Result<RunOptions> {
    let Value::Table(keys) = section else {
        return Err(Error::content(format_args!("[{SECTION}] must be a table")));
    };
    // Keys are spelt as freely as in other sections.
    let plain = |(key, value): (String, _)| (key.to_ascii_lowercase().replace('-', "_"), value);
    let mut keys: Table = keys.into_iter().map(plain).collect();
    let (mut run, mut known) = (RunOptions::default(), Vec::new());
    let filled = run.fill(&mut |option| {
        let name = is_saved(&option).then_some(option.name)?;
        known.push(name);
        let value = keys.remove(name)?;
        Some(vec![value.as_str().map_or_else(|| value.to_string(), String::from).into()])
    });
    let as_key = |name: &str, _: Option<&str>| format!("{SECTION}.{name}");
    let with_keys = |message: String| Error::content(respell(&message, as_key));
    filled.map_err(|refusal| with_keys(refusal.to_string()))?;
    run.read_options().map_err(|error| with_keys(error.to_string()))?;
    let Some(key) = keys.keys().next() else { return Ok(run) };
    let known = known.join("`, `");
    Err(Error::content(format_args!("[{SECTION}]: unknown key `{key}`; the keys are `{known}`")))
}

/// An option's line, unless it has no value.
fn line(option: Declaration) -> Option<String> {
    let text = option.values.first()?;
    let typed = match option.kind {
        Kind::Switch => Some(true.into()),
        Kind::Count | Kind::CountOr(_) => text.parse().ok().map(Value::Integer),
        Kind::Number => text.parse().ok().map(Value::Float),
        _ => None,
    };
    Some(format!("{} = {}\n", option.name, typed.unwrap_or_else(|| text.as_str().into())))
}

/// Reads this format alone, for a program that has no room for the others.
pub fn import(text: &str, preset: Option<Preset>) -> Result<LoadedConfig> {
    let mut table: Table = (text.replace('\u{a0}', " ").parse())
        .map_err(|error: toml::de::Error| Error::content(error.to_string().trim()))?;
    let own_preset = table.iter().find(|(key, _)| key.eq_ignore_ascii_case("preset"));
    if let (Some(asked), Some(own)) = (preset, own_preset.and_then(|(_, name)| name.as_str())) {
        require!(
            own.parse() == Ok(asked),
            "the file starts from the preset `{own}`, and the call from `{asked}`; drop one"
        );
    }
    let section = table.keys().find(|key| key.eq_ignore_ascii_case(SECTION)).cloned();
    let mut loaded = LoadedConfig::from(preset.map_or_else(Config::default, Preset::config));
    if let Some(section) = section.and_then(|key| table.remove(&key)) {
        loaded.run = read_section(section)?;
    }
    loaded.config.apply_toml(&table.to_string())?;
    require!(
        loaded.run.cmvn_scope.is_none() || loaded.config.normalise.moments != Moments::None,
        "{SECTION}.cmvn_scope needs normalise.moments"
    );
    Ok(loaded)
}

impl LoadedConfig {
    /// The TOML that [`read_config`](super::read_config) reads back, without the toolkit's format
    /// and the notes.
    pub fn to_toml(&self) -> String {
        let saved = self.run.declarations().into_iter().filter(is_saved);
        let keys: String = saved.filter_map(line).collect();
        let heading = if keys.is_empty() { String::new() } else { format!("\n[{SECTION}]\n") };
        self.config.to_toml() + &heading + &keys
    }
}
