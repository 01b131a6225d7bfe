//! Whose configuration a file is: by its name, then by its first line, and last by its keys.

use cepstra_files::text;

use super::htk_lines;
use super::keys::uncommented;

pub(super) enum Syntax {
    Own,
    Json,
    Yaml,
    Kaldi,
    Sphinx,
    Htk,
}

impl Syntax {
    /// None for a file with no settings. `file_name` is in lower case.
    pub(super) fn of(text: &str, file_name: &str) -> Option<Self> {
        let first_line = text::lines(text).next().map(|(_, line)| uncommented(line));
        // `match` saves under any name that it is given, and what was saved must open.
        if first_line == Some("version = 1") {
            return Some(Self::Own);
        }
        let by_name = Self::by_name(file_name);
        let by_keys = || htk_lines::recognises(text).then_some(Self::Htk);
        match first_line {
            Some(line) => {
                by_name.or(Self::by_first_line(line)).or_else(by_keys).or(Some(Self::Own))
            }
            None if by_name.is_some() => None,
            // HTK's `#include` looks like a comment, and Kaldi's recipes have files of comments alone.
            None => by_keys().or(file_name.ends_with(".conf").then_some(Self::Kaldi)),
        }
    }

    /// Kaldi's and HTK's files have no extension of their own.
    fn by_name(file_name: &str) -> Option<Self> {
        match file_name.trim_end_matches(".gz").rsplit_once('.')?.1 {
            "toml" => Some(Self::Own),
            "json" => Some(Self::Json),
            "yaml" | "yml" => Some(Self::Yaml),
            _ => None,
        }
    }

    fn by_first_line(line: &str) -> Option<Self> {
        let word = line.split_whitespace().next()?;
        let key = line.split_once('=').map(|(key, _)| key.trim());
        // HTK's `HPARM: KEY = VALUE` has a colon too.
        let is_mapping = key.is_none() && word.ends_with(':') && word != word.to_uppercase();
        match word {
            "---" | "%YAML" => Some(Self::Yaml),
            _ if word.starts_with("--") => Some(Self::Kaldi),
            _ if word.starts_with('-') => Some(Self::Sphinx),
            _ if word.starts_with('{') => Some(Self::Json),
            _ if word.starts_with('[') => Some(Self::Own),
            _ if matches!(key, Some("version" | "preset")) => Some(Self::Own),
            _ => is_mapping.then_some(Self::Yaml),
        }
    }
}
