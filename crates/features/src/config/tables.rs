//! Configurations and changes as TOML tables.

use toml::{Table, Value};

use super::Config;

/// Lays `changes` over `base`, key by key. A section whose `kind` changes starts from that kind's
/// defaults. Both may be partial.
pub(crate) fn lay_over(base: &mut Table, changes: Table) {
    for (name, change) in changes {
        match (base.get_mut(&name), change) {
            (Some(Value::Table(section)), Value::Table(keys))
                if keys.get("kind").is_none_or(|kind| Some(kind) == section.get("kind")) =>
            {
                section.extend(keys);
            }
            (_, change) => {
                base.insert(name, change);
            }
        }
    }
}

/// Empty if a count is beyond TOML's 63 bits, as none that can be built is.
pub(super) fn as_table(config: &Config) -> Table {
    Table::try_from(config).unwrap_or_default()
}

/// Each change as `section.key`, with a section's kind ahead of its other keys.
pub(super) fn leaves(table: Table) -> Vec<(String, Value)> {
    let mut leaves = Vec::new();
    for (name, value) in table {
        match value {
            Value::Table(keys) if !keys.is_empty() => {
                leaves.extend(keys.into_iter().map(|(key, value)| (format!("{name}.{key}"), value)))
            }
            value => leaves.push((name, value)),
        }
    }
    let mut ordered = Vec::from_iter(leaves.extract_if(.., |(path, _)| path == "version"));
    ordered.extend(leaves.extract_if(.., |(path, _)| path.ends_with(".kind")));
    ordered.append(&mut leaves);
    ordered
}

/// The table with `value` at the dotted `path`.
pub(super) fn nested(path: &str, value: Value) -> Table {
    match path.split_once('.') {
        Some((name, rest)) => Table::from_iter([(name.to_owned(), nested(rest, value).into())]),
        None => Table::from_iter([(path.to_owned(), value)]),
    }
}

/// Letter case, and `-` for `_`, do not matter in the names of sections and keys.
pub(super) fn with_plain_keys(table: Table) -> Table {
    let plain = |key: String| key.trim().to_ascii_lowercase().replace('-', "_");
    let mut result = Table::new();
    for (name, value) in table {
        match (result.entry(plain(name)).or_insert_with(|| Table::new().into()), value) {
            (Value::Table(section), Value::Table(keys)) => {
                section.extend(keys.into_iter().map(|(key, value)| (plain(key), value)))
            }
            (slot, value) => *slot = value,
        }
    }
    result
}
