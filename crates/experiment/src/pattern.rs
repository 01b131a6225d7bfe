//! Labels and speakers from the paths in a folder.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use regex_lite::Regex;

/// `{label}` and `{speaker}` match within one name, as `*` does; `**/` matches any folders. The
/// extension may be left out.
pub struct Pattern(Regex);

impl Pattern {
    pub fn new(pattern: &str) -> Result<Self> {
        let mut expression =
            regex_lite::escape(pattern).replace(r"\*\*/", "(?:.+/)?").replace(r"\*", "[^/]*");
        for name in ["label", "speaker"] {
            ensure!(
                pattern.matches(&format!("{{{name}}}")).count() == 1,
                "--pattern needs {{{name}}} once, as in '{{label}}/{{speaker}}_*'"
            );
            expression =
                expression.replace(&format!(r"\{{{name}\}}"), &format!("(?<{name}>[^/]+?)"));
        }
        Ok(Self(Regex::new(&format!(r"^{expression}(?:\.[^./]*)?$"))?))
    }

    /// The label and the speaker of a path from the folder.
    pub fn read(&self, path: &Path) -> Result<(String, String)> {
        let text = path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        let found =
            self.0.captures(&text).with_context(|| format!("{text} does not match --pattern"))?;
        Ok((found["label"].into(), found["speaker"].into()))
    }
}
