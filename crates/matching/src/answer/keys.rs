//! Configurations as lists of keys, so that two can be told apart.

use cepstra_features::cepstrum::Moments;
use cepstra_features::energy::EnergyPosition;
use cepstra_features::{Config, Tap};

/// A key such as `bank.count`, and its value as TOML.
pub type Setting = (String, String);

/// Every key of the first analysis.
pub fn settings(config: &Config) -> Vec<Setting> {
    let mut section = String::new();
    let mut all = Vec::new();
    for line in config.to_toml().lines().take_while(|line| !line.starts_with("[[")) {
        if let Some(name) = line.strip_prefix('[') {
            section = name.replace(']', ".");
        } else if let Some((key, value)) = line.split_once(" = ") {
            all.push((format!("{section}{key}"), value.to_owned()));
        }
    }
    all
}

pub fn value_of(config: &Config, key: &str) -> Option<String> {
    settings(config).into_iter().find(|own| own.0 == key).map(|own| own.1)
}

/// The settings that make `base` give what `wanted` does.
pub fn differences(base: &Config, wanted: &Config) -> Vec<Setting> {
    let mut wanted_settings = settings(wanted);
    wanted_settings.retain(|(key, _)| is_used(key, wanted));
    let missing_from = |config: &Config| {
        let present = settings(config);
        Vec::from_iter(wanted_settings.iter().filter(|own| !present.contains(own)).cloned())
    };
    // A section whose kind changes starts from that kind's defaults.
    let mut changes = missing_from(base);
    let kinds = Vec::from_iter(changes.iter().filter(|own| own.0.ends_with(".kind")).cloned());
    if let Some(rekinded) = applied(base, &kinds).filter(|_| !kinds.is_empty()) {
        changes = [kinds, missing_from(&rekinded)].concat();
    }
    if wanted.join.is_empty() && !base.join.is_empty() {
        changes.push(("join".into(), "[]".into()));
    }
    changes
}

pub fn applied(base: &Config, changes: &[Setting]) -> Option<Config> {
    let text: String = changes.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
    let mut config = base.clone();
    config.apply_toml(&text).ok().map(|()| config)
}

/// Whether the key can bear on what `config` gives.
fn is_used(key: &str, config: &Config) -> bool {
    match key.split_once('.').unwrap_or((key, "")) {
        ("cepstra", _) => config.output == Tap::Cepstra,
        ("compression", _) => matches!(config.output, Tap::LogBands | Tap::Cepstra),
        ("bank" | "weighting", _) => config.output != Tap::Spectrum,
        ("energy", "position") | ("normalise", "moments") | ("deltas", "order") => true,
        (_, "skip_joined") => !config.join.is_empty(),
        ("energy", _) => {
            config.energy.position != EnergyPosition::None || config.output == Tap::Vad
        }
        ("normalise", _) => config.normalise.moments != Moments::None,
        ("deltas", _) => config.deltas.order > 0,
        _ => true,
    }
}
