//! The keywords of Python's functions, written out so that editors and type checkers see them.

use std::fs;

use anyhow::{Context, Result};
use cepstra_io::AudioOptions;
use cepstra_options::{Declaration, Declared, Kind};

use crate::folders::root;

const START: &str =
    "    # `cargo xtask docs` writes the next keywords, from the options in Rust.\n";
const END: &str = "    # The end of those.\n";

/// Each module, with its keywords up to date.
pub fn modules() -> Result<[(&'static str, String); 3]> {
    Ok([
        module::<AudioOptions>("crates/python/python/cepstra/_audio.py")?,
        module::<cepstra_corpus::Options>("crates/python/python/cepstra/_job.py")?,
        module::<cepstra_experiment::Options>("crates/python/python/cepstra/_comparison.py")?,
    ])
}

fn module<T: Declared>(path: &str) -> Result<(&str, String)> {
    let text = fs::read_to_string(root().join(path))?.replace('\r', "");
    let parts = text.split_once(START).and_then(|(head, rest)| Some((head, rest.split_once(END)?)));
    let (head, (_, tail)) = parts.with_context(|| format!("{path} lacks its two marks"))?;
    // A keyword that takes more forms in Python stands above the marks.
    let signature = head.rsplit("\ndef ").next().unwrap_or_default();
    let mut options = T::default().declarations();
    options.retain(|option| !signature.contains(&format!("\n    {}: ", option.name)));
    let keywords: String = options.iter().map(keyword).collect();
    Ok((path, [head, START, &keywords, END, tail].concat()))
}

fn keyword(option: &Declaration) -> String {
    let annotation = match option.kind {
        Kind::Switch => "bool".into(),
        Kind::SwitchOrText => "bool | str".into(),
        Kind::Count => "int".into(),
        Kind::CountOr(word) => format!("int | Literal[{word:?}]"),
        Kind::Number => "float".into(),
        Kind::Path => "AnyPath".into(),
        // More would not fit on a line.
        Kind::Words(words) if words.len() <= 6 && !option.is_list => {
            format!("Literal{:?}", Vec::from_iter(words.iter().map(|own| own.0)))
        }
        Kind::Text if option.name.ends_with("_column") => "str | int".into(),
        Kind::Words(_) | Kind::Text => "str".into(),
    };
    let rest = match (option.kind, option.values.first()) {
        _ if option.is_list => format!(" | Iterable[{annotation}] = ()"),
        (Kind::Switch, _) => format!(" = {}", if option.negated { "True" } else { "False" }),
        (_, None) => " | None = None".into(),
        (Kind::Count | Kind::Number, Some(number)) => format!(" = {number}"),
        (_, Some(word)) => format!(" = {word:?}"),
    };
    format!("    {}: {annotation}{rest},\n", option.name)
}
