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
    canonical(speaker).replace(|c: char| c.is_whitespace() || c.is_control() || c == ';', "_")
}
