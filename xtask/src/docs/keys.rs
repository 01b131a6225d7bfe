//! The reference of configuration keys, written from the schema.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::markdown::{paragraph, table};

const OPENING: [&str; 4] = [
    "This page lists every key of a [configuration](configuration.md), with the sections in the order \
     in which their steps run. Change a key with `--set section.key=value`, or in a TOML file.",
    "The defaults are those of the `mfcc` preset. When you change a section's `kind`, that section \
     starts from the defaults in the kind's table. Other presets have other values, which `cepstra \
     presets NAME` prints. A key with no unit is a plain number or a choice.",
    "An editor can complete and check the keys with [their JSON Schema](cepstra.schema.json). For \
     Taplo or Even Better TOML, start the file with the line `#:schema PATH/cepstra.schema.json`.",
    "`cargo xtask docs` generates this page from the library, so do not edit it by hand.",
];

/// Keys of a file that are no step. The page on configurations explains them.
const NOT_SECTIONS: [&str; 3] = ["version", "preset", "extract"];

struct Reference<'a> {
    definitions: &'a Value,
    /// The part of the page for each enum that a key has used so far.
    choices: BTreeMap<&'a str, String>,
}

pub fn page(schema: &Value) -> Result<String> {
    let mut reference = Reference { definitions: &schema["definitions"], choices: BTreeMap::new() };
    let mut text = "# Every key\n\n".to_owned() + &OPENING.map(paragraph).concat();
    for (name, section) in properties(schema).filter(|(name, _)| !NOT_SECTIONS.contains(name)) {
        text += &format!("## `{name}`\n\n");
        text += &reference.section(name, section).with_context(|| format!("in [{name}]"))?;
    }
    text += "## Choices\n\n";
    text.extend(reference.choices.into_values());
    Ok(text.trim_end().to_owned() + "\n")
}

impl<'a> Reference<'a> {
    /// The name and the schema of the type that a key, or each item of its list, refers to.
    fn definition(&self, key: &'a Value) -> Option<(&'a str, &'a Value)> {
        let path = key["allOf"][0]["$ref"].as_str().or(key["items"]["$ref"].as_str())?;
        let name = path.strip_prefix("#/definitions/")?;
        Some((name, &self.definitions[name]))
    }

    fn section(&mut self, name: &str, section: &'a Value) -> Result<String> {
        let mut text = prose(section);
        let Some((_, content)) = self.definition(section) else { return Ok(text) };
        let Some(kinds) = variants(content) else { return self.keys(content) };
        let default = &section["default"];
        let Some(default_kind) = default.get("kind") else {
            text += &paragraph(&format!("The default is {}.", as_code(default)));
            return Ok(text + &values(kinds));
        };
        text += &paragraph(&format!("The default `kind` is {}.", as_code(default_kind)));
        for kind in kinds {
            text += &format!("### `{name}.kind = {}`\n\n", kind["properties"]["kind"]["const"]);
            text += &self.keys(kind)?;
        }
        Ok(text)
    }

    /// What a section or a kind is, and the table of its keys.
    fn keys(&mut self, section: &'a Value) -> Result<String> {
        let mut rows = Vec::new();
        for (name, key) in properties(section).filter(|(name, _)| *name != "kind") {
            ensure!(!sentences(key).is_empty(), "{name} has no comment");
            let unit = key["x-unit"].as_str().or(key["anyOf"][0]["x-unit"].as_str());
            let mut range = (self.link_to_choices(key).or_else(|| range(key)))
                .with_context(|| format!("{name} needs a `range` or an `x-range`"))?;
            if key["anyOf"][1]["const"] == "auto" {
                range += ", or `auto`";
            }
            rows.push([
                format!("`{name}`"),
                as_code(&key["default"]),
                unit.unwrap_or_default().into(),
                range,
                sentences(key),
            ]);
        }
        if rows.is_empty() {
            return Ok(paragraph(&format!("{} It has no keys.", sentences(section))));
        }
        Ok(prose(section) + &table(["Key", "Default", "Unit", "Range", "Meaning"], &rows))
    }

    fn link_to_choices(&mut self, key: &'a Value) -> Option<String> {
        let (name, choice) = self.definition(key)?;
        let variants = variants(choice)?;
        self.choices.insert(name, format!("### {name}\n\n{}{}", prose(choice), values(variants)));
        let words: Option<Vec<_>> = variants.iter().map(|own| own["const"].as_str()).collect();
        let few_words = words.filter(|words| words.len() <= 4);
        let label = few_words.map_or(name.into(), |words| format!("`{}`", words.join("`, `")));
        Some(format!("[{label}](#{})", name.to_lowercase()))
    }
}

fn properties(schema: &Value) -> impl Iterator<Item = (&str, &Value)> {
    schema["properties"].as_object().into_iter().flatten().map(|(name, key)| (&**name, key))
}

fn variants(schema: &Value) -> Option<&Vec<Value>> {
    schema["oneOf"].as_array().or(schema["anyOf"].as_array())
}

/// The table of an enum's values.
fn values(variants: &[Value]) -> String {
    let row = |variant: &Value| {
        let (written, content) = match properties(variant).next() {
            Some((name, list)) if list["type"] == "array" => {
                (format!("`{{ {name} = […] }}`"), list)
            }
            Some((name, number)) => (format!("`{{ {name} = … }}`"), number),
            None => (variant.get("const").map_or("A number".into(), as_code), variant),
        };
        let range = match content.get("items") {
            Some(item) => range(item).map(|range| format!(" The range of each is {range}.")),
            None => range(content).map(|range| format!(" Its range is {range}.")),
        };
        [written, sentences(variant) + &range.unwrap_or_default()]
    };
    table(["Value", "Meaning"], &variants.iter().map(row).collect::<Vec<_>>())
}

fn range(key: &Value) -> Option<String> {
    let range = match (key["x-range"].as_str(), key.get("items")) {
        (Some(words), _) => words.into(),
        (None, Some(item)) => format!("each {}", range(item)?),
        _ if key["type"] == "boolean" => "`true`, `false`".into(),
        _ => {
            let least = rounded_up(key["minimum"].as_f64()?);
            format!("{} to {}", number(least), number(key["maximum"].as_f64()?))
        }
    };
    Some(key["x-also"].as_str().map_or(range.clone(), |also| format!("{range}, {also}")))
}

/// A lower bound with many digits is cut to four, and stays within the range.
fn rounded_up(least: f64) -> f64 {
    if format!("{least:e}").len() < 12 {
        return least;
    }
    let exponent = least.abs().log10().floor() - 3.0;
    format!("{}e{exponent}", (least / 10_f64.powf(exponent)).ceil()).parse().unwrap_or(least)
}

fn number(value: f64) -> String {
    let is_short = value == 0.0 || (1e-4..1e10).contains(&value.abs());
    if is_short { format!("{value}") } else { format!("{value:e}") }
}

fn paragraphs(schema: &Value) -> impl Iterator<Item = &str> {
    schema["description"].as_str().unwrap_or_default().split("\n\n")
}

/// A description on one line, for a table's cell.
fn sentences(schema: &Value) -> String {
    paragraphs(schema).collect::<Vec<_>>().join(" ").replace('\n', " ")
}

fn prose(schema: &Value) -> String {
    let is_laid_out = |text: &str| ["```", "- ", "1. "].iter().any(|start| text.starts_with(start));
    let wrapped = |text| if is_laid_out(text) { format!("{text}\n\n") } else { paragraph(text) };
    paragraphs(schema).map(wrapped).collect()
}

fn as_code(value: &Value) -> String {
    format!("`{}`", value.as_str().map_or_else(|| as_toml(value), String::from))
}

fn as_toml(value: &Value) -> String {
    match value {
        Value::Array(items) => {
            format!("[{}]", items.iter().map(as_toml).collect::<Vec<_>>().join(", "))
        }
        Value::Object(keys) => {
            let keys = keys.iter().map(|(key, value)| format!("{key} = {}", as_toml(value)));
            format!("{{ {} }}", keys.collect::<Vec<_>>().join(", "))
        }
        other => other.to_string(),
    }
}
