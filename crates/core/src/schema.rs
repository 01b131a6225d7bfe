//! The JSON Schema of the values that have a form of their own in a configuration.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};

use crate::{Auto, Length};

impl JsonSchema for Length {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "Length".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "type": "string",
            "pattern": r"^\s*\+?(\d+\s*samples|(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*m?s)\s*$",
            "x-unit": "`ms`, `s` or `samples`",
        })
    }
}

impl<N: JsonSchema> JsonSchema for Auto<N> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        format!("Auto{}", N::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let value = generator.subschema_for::<N>();
        // `schemars` puts a key's range only on a schema whose own type includes numbers.
        let types = match value.get("type").and_then(|name| name.as_str()) {
            Some("string") | None => vec!["string"],
            Some(name) => vec![name, "string"],
        };
        json_schema!({ "type": types, "anyOf": [value, { "const": "auto" }] })
    }
}
