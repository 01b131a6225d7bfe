//! Options that are named in messages.

/// `message`, with each option that it names as `spell` writes that name and its value, if it has
/// one.
pub fn respell(message: &str, spell: impl Fn(&str, Option<&str>) -> String) -> String {
    let mut text = String::new();
    let mut rest = message;
    while let Some((before, after)) = rest.split_once("`Options::")
        && let Some((mention, after)) = after.split_once('`')
    {
        let (name, value) = mention.split_once(" = ").unzip();
        text.extend([before, &spell(name.unwrap_or(mention), value)]);
        rest = after;
    }
    text + rest
}
