//! Doc comments as descriptions for someone who writes TOML and not Rust.

use schemars::Schema;
use serde_json::Value;

/// Keeps the paragraphs before the examples, without the later ones that point to Rust's items.
pub fn for_users(schema: &mut Schema) {
    let Some(Value::String(comment)) = schema.get_mut("description") else { return };
    let is_example = |text: &str| text.starts_with("```") && !text.starts_with("```text");
    let paragraphs: Vec<String> = (comment.split("\n\n"))
        .take_while(|text| !text.starts_with('#') && !is_example(text))
        .enumerate()
        .filter(|(i, text)| *i == 0 || !text.contains("[`"))
        .map(|(_, text)| without_links(text).replace("Auto ", "`auto` "))
        .collect();
    *comment = paragraphs.join("\n\n");
}

/// Names what each link points to as a configuration does.
fn without_links(text: &str) -> String {
    let Some((before, rest)) = text.split_once("[`") else { return text.into() };
    let (target, after) = rest.split_once("`]").unwrap_or((rest, ""));
    let path_and_rest = after.strip_prefix('(').and_then(|link| link.split_once(')'));
    let after = path_and_rest.map_or(after, |(_, rest)| rest);
    let name = target.rsplit_once("::").map_or(target.into(), |(_, member)| kebab_case(member));
    format!("{before}`{name}`{}", without_links(after))
}

/// `PeriodicHann` as a configuration writes it: `periodic-hann`.
fn kebab_case(name: &str) -> String {
    let mut text = String::new();
    for letter in name.chars() {
        if letter.is_uppercase() && !text.is_empty() {
            text.push('-');
        }
        text.push(letter.to_ascii_lowercase());
    }
    text
}
