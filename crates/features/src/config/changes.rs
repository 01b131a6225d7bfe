//! Which analysis of a configuration each change goes to.
//!
//! Most keys are the first analysis's. `join.N` holds those of a joined one. `frame.hop` goes to all,
//! as they must agree, and a section such as `pitch` goes to whichever use it.

use cepstra_core::{Error, Result};
use toml::{Table, Value};

use super::Config;
use super::overlay::overlaid;
use super::special::{SPECIAL, is_foreign};
use super::tables::{nested, with_plain_keys};
use crate::Preset;

/// `config` with `changes`, or else the preset that they name.
pub(super) fn changed_from_preset(config: &Config, mut changes: Table) -> Result<Config> {
    let key = changes.keys().find(|key| key.eq_ignore_ascii_case("preset")).cloned();
    match key.and_then(|key| changes.remove(&key)) {
        Some(Value::String(name)) => changed(&name.parse::<Preset>()?.config(), changes),
        Some(other) => Err(Error::parameter("preset", other, "it must be a preset's name")),
        None => changed(config, changes),
    }
}

/// `config` with `changes`, or an error that names the key at fault.
pub(super) fn changed(config: &Config, changes: Table) -> Result<Config> {
    let mut changes = with_plain_keys(changes);
    let join = changes.remove("join");
    let special = SPECIAL.map(|(section, ..)| changes.remove(section));
    let hop = changes.get("frame").and_then(|frame| frame.get("hop")).cloned();

    imply_switches(&mut changes);
    let mut result = overlaid(config, changes)?;
    if let Some(hop) = &hop {
        for branch in &mut result.join {
            *branch = changed(branch, nested("frame.hop", hop.clone()))?;
        }
    }
    let hop = Value::from(result.frame.hop.to_string());
    match join {
        Some(Value::Table(numbered)) => change_branches(&mut result.join, numbered)?,
        Some(Value::Array(entries)) => result.join = branches(entries, &hop)?,
        Some(entry) => result.join = branches(vec![entry], &hop)?,
        None => {}
    }
    for ((section, _, preset), keys) in SPECIAL.into_iter().zip(special) {
        if let Some(keys) = keys
            && !change_users(&mut result, section, &keys)?
        {
            return Err(Error::config(format!(
                "no analysis here uses the section `{section}`; start from a preset such as \
                 `{preset}`, or join one"
            )));
        }
    }
    Ok(result)
}

/// A preset's switches are for its own settings. Keys that take their place mean what they do
/// without a preset, so a normalisation that is asked for covers every value.
fn imply_switches(changes: &mut Table) {
    const SWITCHES: [(&str, &[&str], &str); 5] = [
        ("normalise", &["moments"], "skip_joined"),
        ("normalise", &["skip_last"], "skip_joined"),
        ("arma", &["skip_last"], "skip_joined"),
        ("affine", &["shift", "scale"], "skip_joined"),
        ("pad", &["frames", "multiple", "extra"], "keep_longer"),
    ];
    for (section, given, switch) in SWITCHES {
        if let Some(Value::Table(keys)) = changes.get_mut(section)
            && given.iter().all(|key| keys.contains_key(*key))
        {
            keys.entry(switch).or_insert(false.into());
        }
    }
}

/// Changes `section` in the first analysis if it uses it, and else in all that do. Tells whether any does.
fn change_users(config: &mut Config, section: &str, keys: &Value) -> Result<bool> {
    if !is_foreign(section, config.output) {
        *config = overlaid(config, nested(section, keys.clone()))?;
        return Ok(true);
    }
    let mut is_used = false;
    for branch in &mut config.join {
        is_used |= change_users(branch, section, keys)?;
    }
    Ok(is_used)
}

/// New branches, each from a preset's name or a table. One that gives no hop takes `hop`.
fn branches(entries: Vec<Value>, hop: &Value) -> Result<Vec<Config>> {
    let branch = |(entry, number): (Value, usize)| {
        let mut keys = match entry {
            Value::Table(keys) => with_plain_keys(keys),
            name @ Value::String(_) => nested("preset", name),
            other => {
                return Err(Error::parameter(
                    "join",
                    other,
                    "it must list presets' names or tables",
                ));
            }
        };
        if let Value::Table(frame) = keys.entry("frame").or_insert_with(|| Table::new().into()) {
            frame.entry("hop").or_insert_with(|| hop.clone());
        }
        changed_from_preset(&Config::default(), keys).map_err(|error| in_branch(error, number))
    };
    entries.into_iter().zip(1..).map(branch).collect()
}

fn change_branches(branches: &mut [Config], numbered: Table) -> Result<()> {
    let count = branches.len();
    for (key, keys) in numbered {
        let number = key.parse().ok().filter(|number| (1..=count).contains(number));
        let (Some(number), Value::Table(keys)) = (number, keys) else {
            return Err(Error::config(format!(
                "unknown key `join.{key}`; joined analyses are numbered from 1, as in \
                 `join.1.frame.length`, and this front-end has {count}. A file adds one with [[join]]"
            )));
        };
        let branch = &mut branches[number - 1];
        *branch = changed_from_preset(branch, keys).map_err(|error| in_branch(error, number))?;
    }
    Ok(())
}

/// Says which joined analysis an error is about.
pub(crate) fn in_branch(mut error: Error, number: usize) -> Error {
    match &mut error {
        Error::Parameter { name, .. } => *name = format!("join.{number}.{name}"),
        Error::Config { message: text, .. } | Error::SampleRate { reason: text, .. } => {
            *text = format!("in join.{number}, {text}");
        }
        _ => {}
    }
    error
}
