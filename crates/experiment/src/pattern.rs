//! Labels, speakers, splits and folds from paths.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use regex_lite::Regex;

const FIELDS: [&str; 4] = ["label", "speaker", "split", "fold"];
const FIELDS_IN_WORDS: &str = "{label}, {speaker}, {split} and {fold}";

/// A field such as `{label}` matches within one name, as `*` does; `**/` matches any folders. The
/// extension may be left out.
pub struct Pattern(Regex);

impl Pattern {
    pub fn new(pattern: &str) -> Result<Self> {
        let counts = FIELDS.map(|name| pattern.matches(&format!("{{{name}}}")).count());
        ensure!(
            counts.iter().max() == Some(&1),
            "`Options::pattern` needs one or more of {FIELDS_IN_WORDS}, each once, \
             as in '{{label}}/{{speaker}}_*'"
        );
        let mut expression =
            regex_lite::escape(pattern).replace(r"\*\*/", "(?:.+/)?").replace(r"\*", "[^/]*");
        for name in FIELDS {
            expression =
                expression.replace(&format!(r"\{{{name}\}}"), &format!("(?<{name}>[^/]+?)"));
        }
        Ok(Self(Regex::new(&format!(r"^{expression}(?:\.[^./]*)?$"))?))
    }

    /// The label, the speaker, the split and the fold in a path, as far as the pattern has them.
    pub fn read(&self, path: &Path) -> Result<[Option<String>; 4]> {
        let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        let found = self.0.captures(&text).with_context(|| {
            format!(
                "{text} does not match `Options::pattern`, whose fields can be {FIELDS_IN_WORDS}"
            )
        })?;
        Ok(FIELDS.map(|name| found.name(name).map(|field| field.as_str().to_owned())))
    }
}
