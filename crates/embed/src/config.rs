//! A configuration from text that is either a preset's name or the content of a file.

use cepstra_features::{Config, Preset};
use cepstra_io::LoadedConfig;

use crate::{Error, Result};

/// Parsing takes many times the text's size in memory. The largest LDA matrices in use fit well.
const MOST_TEXT_BYTES: usize = 16 << 20;
/// A joined analysis takes kilobytes to hold, and as little as `{},` to write.
const MOST_TABLES: usize = 10_000;

/// The front-end that `text` stands for: a preset's name, several joined by `+`, or the content of
/// a configuration file. A preset's name on a line before that content is the preset to start from.
pub fn read_config(text: &str) -> Result<LoadedConfig> {
    check_size(text)?;
    let text = text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{feff}', "");
    let is_name = !text.trim().contains(['=', '{', '[', '\n']) && !text.trim().starts_with('-');
    if is_name {
        return Ok(named(text.trim())?.into());
    }
    let first_line = text.lines().next().unwrap_or_default();
    let preset = first_line.trim().parse().ok();
    let content = if preset.is_some() { &text[first_line.len()..] } else { &text };
    parse(content, preset).map_err(Error::Config)
}

fn check_size(text: &str) -> Result<()> {
    let refuse = |count: usize, what: &str, most: usize| {
        Err(Error::Config(format!(
            "the configuration is too large: it has {count} {what}, and may have {most}"
        )))
    };
    if text.len() > MOST_TEXT_BYTES {
        return refuse(text.len(), "bytes", MOST_TEXT_BYTES);
    }
    let tables = text.matches('{').count() + text.matches("[[").count();
    if tables > MOST_TABLES {
        return refuse(tables, "tables", MOST_TABLES);
    }
    Ok(())
}

#[cfg(not(target_arch = "wasm32"))]
fn parse(text: &str, preset: Option<Preset>) -> Result<LoadedConfig, String> {
    cepstra_io::parse_config(text, "", preset).map_err(|error| error.to_string())
}

/// The readers of other tools' files would take the download past its limit.
#[cfg(target_arch = "wasm32")]
fn parse(text: &str, preset: Option<Preset>) -> Result<LoadedConfig, String> {
    cepstra_io::parse_own_config(text, preset).map_err(|error| {
        format!(
            "{error}\n(Only cepstra's TOML is read here. `cepstra presets --config FILE` makes it from a model's or a toolkit's file.)"
        )
    })
}

fn named(names: &str) -> Result<Config> {
    if names.is_empty() {
        return Err(Error::Config("give a preset's name, or the text of a configuration".into()));
    }
    if names.contains(['.', '/', '\\']) {
        return Err(Error::Config(format!(
            "`{names}` is no preset; if it is a file, read it and pass its text"
        )));
    }
    let preset = |name: &str| name.parse().map(Preset::config);
    let mut names = names.split('+');
    let mut config = preset(names.next().unwrap_or_default())?;
    // More than these cannot be built, and are refused then.
    for name in names.take(MOST_TABLES) {
        config.add_join(preset(name)?);
    }
    Ok(config)
}
