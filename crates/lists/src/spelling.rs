//! Labels and speakers that were probably meant to be the same.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

/// One form for text that Unicode counts as the same, such as an accent typed in two ways.
pub fn canonical(text: &str) -> String {
    text.nfc().collect()
}

/// The first two `names` that differ only in case, width, spaces or closing punctuation.
pub fn look_alikes(names: &[String]) -> Option<(&String, &String)> {
    let plain = |name: &str| {
        let letters: String = name.nfkc().filter(|c| !c.is_whitespace()).collect();
        letters.trim_end_matches(['.', ',', ';', '!', '?', '。']).to_lowercase()
    };
    let mut seen = HashMap::new();
    names.iter().find_map(|name| Some((seen.insert(plain(name), name)?, name)))
}

/// A speaker's name as a key of a Kaldi table, which has no spaces or semicolons.
pub fn table_key(speaker: &str) -> String {
    canonical(speaker).replace(is_separator, "_")
}

/// The same with those signs escaped as in a web address, so that no two names give one key.
pub fn escaped_key(speaker: &str) -> String {
    let escape = |c: char| match is_separator(c) || "#%".contains(c) {
        true => format!("%{:02X}", u32::from(c)),
        false => c.into(),
    };
    canonical(speaker).chars().map(escape).collect()
}

/// A key for each of `speakers`: its [`table_key`], or its [`escaped_key`] where that would not be
/// read back as its own.
pub fn table_keys(speakers: &[String]) -> Vec<String> {
    let mut uses: HashMap<String, usize> = HashMap::from([("#".into(), 1)]);
    speakers.iter().for_each(|name| *uses.entry(table_key(name)).or_default() += 1);
    let key =
        |name: &String| Some(table_key(name)).filter(|key| uses[key] == 1 && !key.contains('%'));
    speakers.iter().map(|name| key(name).unwrap_or_else(|| escaped_key(name))).collect()
}

fn is_separator(c: char) -> bool {
    c.is_whitespace() || c.is_control() || c == ';'
}
