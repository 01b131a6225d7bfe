use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use cepstra_features::{Config, Preset};
use cepstra_files::{Error, Result, text};

/// The keys of a toolkit's file. An importer takes those that it knows; any left are an error.
#[derive(Default)]
pub(super) struct Keys {
    /// As in the toolkits, the last of several counts.
    entries: BTreeMap<String, Entry>,
}

struct Entry {
    /// Set if the key comes from an included file.
    file: Option<PathBuf>,
    line: usize,
    value: String,
}

impl Entry {
    fn error(&self, message: impl Display) -> Error {
        let error = Error::at_line(self.line, message);
        match &self.file {
            Some(path) => error.in_file(path),
            None => error,
        }
    }
}

impl Keys {
    pub fn insert(&mut self, line: usize, key: String, value: &str) {
        self.insert_from(None, line, key, value);
    }

    pub fn insert_from(&mut self, file: Option<PathBuf>, line: usize, key: String, value: &str) {
        self.entries
            .insert(key, Entry { file, line, value: text::unquote(value.trim()).to_owned() });
    }

    pub fn has(&self, key: &str) -> bool {
        self.entries.contains_key(key)
    }

    /// Takes a key, and reads its value with `parse`, which accepts `expected`.
    pub fn take_with<V>(
        &mut self,
        key: &str,
        expected: &str,
        parse: impl FnOnce(&str) -> Option<V>,
    ) -> Result<Option<V>> {
        let read = |entry: Entry| {
            let value = &entry.value;
            parse(&value.to_lowercase()).ok_or_else(|| {
                entry.error(format_args!("{key} is `{value}`, but cepstra supports {expected}"))
            })
        };
        self.entries.remove(key).map(read).transpose()
    }

    pub fn number(&mut self, key: &str) -> Result<Option<f64>> {
        self.take_with(key, "a number", |value| {
            value.parse().ok().filter(|number: &f64| number.is_finite())
        })
    }

    /// A whole number, which may be written with a fraction of zero.
    pub fn count<N: FromStr>(&mut self, key: &str) -> Result<Option<N>> {
        self.take_with(key, "a whole number", |value| {
            value.parse::<f64>().ok()?.to_string().parse().ok()
        })
    }

    pub fn switch(&mut self, key: &str) -> Result<Option<bool>> {
        self.take_with(key, "true or false", truth)
    }

    /// Takes a key whose value must be one of `choices`, and gives what stands beside it.
    pub fn choice<V: Copy>(&mut self, key: &str, choices: &[(&str, V)]) -> Result<Option<V>> {
        let names: Vec<_> = choices.iter().map(|(name, _)| *name).collect();
        self.take_with(key, &names.join(", "), |value| {
            choices.iter().find(|(name, _)| *name == value).map(|&(_, chosen)| chosen)
        })
    }

    /// Takes switches that we support only when they are off.
    pub fn require_off(&mut self, keys: &[&str]) -> Result<()> {
        keys.iter().try_for_each(|key| {
            self.take_with(key, "it only when off", |value| {
                (truth(value) == Some(false)).then_some(())
            })
            .map(drop)
        })
    }

    /// Takes keys that cannot change the features.
    pub fn ignore(&mut self, keys: &str) {
        for key in keys.split_whitespace() {
            self.entries.remove(key);
        }
    }

    pub fn finish(self, context: impl Display) -> Result<()> {
        match self.entries.iter().min_by_key(|(_, entry)| entry.line) {
            Some((key, entry)) => Err(entry.error(format_args!(
                "{key} is not supported {context}, and may change the features"
            ))),
            None => Ok(()),
        }
    }
}

fn truth(value: &str) -> Option<bool> {
    match value {
        "true" | "t" | "yes" | "1" | "" => Some(true),
        "false" | "f" | "no" | "0" => Some(false),
        _ => None,
    }
}

/// Sets one of our keys, if the toolkit's file gave a value for it.
pub(super) fn set(config: &mut Config, key: &str, value: Option<impl Display>) -> Result<()> {
    Ok(value.map_or(Ok(()), |value| config.set(key, &value.to_string()))?)
}

/// A line without the comment at its end.
pub(super) fn uncommented(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}

/// Refuses a preset that a toolkit's file would silently replace.
pub(super) fn check_preset(preset: Option<Preset>, toolkit: &str) -> Result<()> {
    match preset.filter(|preset| !preset.name().contains(&toolkit.to_lowercase())) {
        Some(preset) => Err(Error::content(format_args!(
            "this is a file of {toolkit}'s, which cannot change the preset `{preset}`"
        ))),
        None => Ok(()),
    }
}
