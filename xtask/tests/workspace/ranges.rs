//! The schema's bounds are the ones that an extractor enforces.

use std::fs;

use cepstra_features::rates::build_at_any_rate;
use cepstra_features::{Config, Error, Preset};
use serde_json::Value;

use crate::root;

/// A number with bounds: a key's own value, an item of its list, or what one of its choices holds.
#[derive(Debug, Clone)]
struct Number<'a> {
    section: &'a str,
    kind: Option<&'a str>,
    key: &'a str,
    /// The key's value as TOML, with `#` in the number's place.
    written: String,
    schema: &'a Value,
}

fn entries(object: &Value) -> impl Iterator<Item = (&String, &Value)> {
    object.as_object().into_iter().flatten()
}

/// The forms that a value may take: its type's variants, or else its type.
fn forms<'a>(schema: &'a Value, file: &'a Value) -> Vec<&'a Value> {
    let Some(path) = schema["allOf"][0]["$ref"].as_str() else { return vec![schema] };
    let own = file.pointer(&path[1..]).unwrap();
    own["oneOf"].as_array().or(own["anyOf"].as_array()).map_or(vec![own], Vec::from_iter)
}

/// Every number within `place` that has a bound of its own, and not only its type's.
fn numbers_in<'a>(place: Number<'a>, file: &'a Value) -> Vec<Number<'a>> {
    let mut numbers = Vec::new();
    for schema in forms(place.schema, file) {
        let within = |form: String, schema| {
            let written = place.written.replace('#', &form);
            numbers_in(Number { written, schema, ..place }, file)
        };
        if let Some(item) = schema.get("items") {
            let count = schema["minItems"].as_u64().unwrap_or(1) as usize;
            numbers.extend(within(format!("[{}]", vec!["#"; count].join(", ")), item));
        }
        for (name, content) in entries(&schema["properties"]) {
            numbers.extend(within(format!("{{ {name} = # }}"), content));
        }
        let is_only_unsigned = schema["type"] == "integer" && schema["minimum"] == 0;
        if schema.get("maximum").is_some() || schema.get("minimum").is_some() && !is_only_unsigned {
            numbers.push(Number { schema, ..place.clone() });
        }
    }
    numbers
}

impl Number<'_> {
    fn path(&self) -> String {
        format!("{}.{}", self.section, self.key)
    }

    /// Why this key may not have `value` in `preset`, if it may not.
    fn refusal(&self, preset: Preset, value: f64) -> Option<String> {
        let mut config: Config = preset.config();
        if let Some(kind) = self.kind {
            config.set(&format!("{}.kind", self.section), kind).ok()?;
        }
        let text = if self.is_whole() { format!("{value}") } else { format!("{value:e}") };
        // A section that the preset does not use takes no key, not even a sound one.
        config.clone().apply_toml(&format!("[{}]", self.section)).ok()?;
        if config.set(&self.path(), &self.written.replace('#', &text)).is_err() {
            return Some("not of the key's type".into());
        }
        match build_at_any_rate(&config).err()? {
            Error::Parameter { name, allowed, .. } if name == self.path() => Some(allowed),
            _ => None,
        }
    }

    fn is_whole(&self) -> bool {
        self.schema["type"] == "integer" || self.schema["type"][0] == "integer"
    }

    /// What is wrong with the bound at the lower (−1) or the upper (1) `side`.
    fn fault(&self, bound: f64, side: f64) -> Option<&'static str> {
        let next = if side < 0.0 { bound.next_down() } else { bound.next_up() };
        let beyond = if self.is_whole() { bound + side } else { next };
        let refuses = |&preset: &Preset| Some((preset, self.refusal(preset, beyond)?));
        let Some((preset, reason)) = Preset::ALL.iter().find_map(refuses) else {
            return Some("is too strict");
        };
        // Another check may refuse the bound itself, but then it gives another reason.
        let has_conditions = ["x-range", "x-also"].iter().any(|key| self.schema.get(key).is_some());
        (!has_conditions && self.refusal(preset, bound) == Some(reason)).then_some("is too lax")
    }
}

#[test]
fn an_extractor_takes_each_bound_and_refuses_the_next_number() {
    let text = fs::read_to_string(root().join("docs/cepstra.schema.json")).unwrap();
    let file: Value = serde_json::from_str(&text).unwrap();
    let mut numbers = Vec::new();
    for (section, schema) in entries(&file["properties"]) {
        for keys in forms(schema, &file).into_iter().map(|form| &form["properties"]) {
            let kind = keys["kind"]["const"].as_str();
            for (key, schema) in entries(keys) {
                let place = Number { section, kind, key, written: "#".into(), schema };
                numbers.extend(numbers_in(place, &file));
            }
        }
    }
    assert!(numbers.len() > 150, "only {} numbers have bounds", numbers.len());

    let mut faults = Vec::new();
    for number in numbers {
        for (end, side) in [("minimum", -1.0), ("maximum", 1.0)] {
            let fault = number.schema[end].as_f64().and_then(|bound| number.fault(bound, side));
            let (path, kind, written) = (number.path(), number.kind, &number.written);
            faults
                .extend(fault.map(|fault| format!("{path} = {written} ({kind:?}): {end} {fault}")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
