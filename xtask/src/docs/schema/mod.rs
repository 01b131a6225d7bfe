//! The JSON Schema of a configuration file: that of [`Config`], and what only a file may have.
//!
//! A key declares these beside its type, bounds, default and description:
//!
//! - `x-unit`, its unit;
//! - `x-range`, its range in words, if an end depends on another key or on the sample rate;
//! - `x-also`, a further condition that is written after the range.

mod comments;

use anyhow::{Context, Result};
use cepstra_features::{Config, Preset};
use schemars::Schema;
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use serde_json::{Value, json};

pub fn of_a_file() -> Result<Value> {
    // Draft 7 is the one that editors know best.
    let settings = SchemaSettings::draft07()
        .with_transform(RecursiveTransform(comments::for_users))
        .with_transform(RecursiveTransform(let_kind_be_left_out))
        .with_transform(RecursiveTransform(remove_number_format));
    let mut file = settings.into_generator().into_root_schema_for::<Config>().to_value();
    file["title"] = json!("A configuration of cepstra");
    file["description"] = json!("Written by `cargo xtask docs`. keys.md has the same as a page.");
    file["definitions"]["Preset"] = presets();

    let sections = file["properties"].as_object_mut().context("Config has no sections")?;
    sections.values_mut().for_each(keep_only_default_kind);
    sections["join"] = joins(&sections["join"]["description"]);
    let preset = json!({
        "description": "The preset to start from. The default is `mfcc`.",
        "allOf": [{ "$ref": "#/definitions/Preset" }],
    });
    sections.insert("preset".into(), preset);
    let extract = json!({
        "description": "The flags of `cepstra extract` that a saved run had.",
        "type": "object",
    });
    sections.insert("extract".into(), extract);
    Ok(file)
}

fn presets() -> Value {
    let choice = |own: &Preset| json!({ "const": own.name(), "description": own.summary() });
    json!({ "oneOf": Preset::ALL.iter().map(choice).collect::<Vec<_>>() })
}

/// One preset's name, a list of names and tables, or changes by number as in `[join.1]`.
fn joins(description: &Value) -> Value {
    let name = json!({ "$ref": "#/definitions/Preset" });
    let table = json!({ "allOf": [{ "$ref": "#" }], "not": { "required": ["extract"] } });
    json!({
        "description": description,
        "anyOf": [
            name,
            { "type": "array", "items": { "anyOf": [name, table] } },
            {
                "type": "object",
                "patternProperties": { "^[1-9][0-9]*$": table },
                "additionalProperties": false,
            },
        ],
    })
}

/// A section with no `kind` keeps its preset's, so its keys may fit several kinds.
fn let_kind_be_left_out(schema: &mut Schema) {
    if schema.pointer("/oneOf/0/properties/kind").is_some()
        && let Some(kinds) = schema.remove("oneOf")
    {
        schema.insert("anyOf".into(), kinds);
    }
    if schema.pointer("/properties/kind").is_some() {
        schema.remove("required");
    }
}

/// Formats such as `uint` are not in the standard, and strict validators refuse them.
fn remove_number_format(schema: &mut Schema) {
    schema.remove("format");
}

/// Each key has its own default, which its section need not repeat.
fn keep_only_default_kind(section: &mut Value) {
    if let Some(Value::Object(defaults)) = section.get_mut("default") {
        defaults.retain(|key, _| key == "kind");
    }
}
