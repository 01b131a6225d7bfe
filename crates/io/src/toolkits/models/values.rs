//! The values of a feature extractor's JSON, and the configuration that they are put into.

use std::fmt::Display;

use cepstra_features::{Auto, Length, Preset};
use cepstra_files::{Error, Result};
use serde_json::{Map, Value};

use crate::LoadedConfig;

pub(super) type Object = Map<String, Value>;

pub(super) struct Import<'a> {
    class: &'static str,
    values: &'a Object,
    pub loaded: LoadedConfig,
    pub rate: u32,
    /// Each of our keys that was set, and the key of theirs that it came from.
    origins: Vec<(&'static str, &'static str)>,
}

impl<'a> Import<'a> {
    pub fn new(class: &'static str, preset: Preset, values: &'a Object) -> Self {
        let config = preset.config();
        let rate = config.signal.sample_rate.or_else(|| 16_000);
        Self { class, values, loaded: config.into(), rate, origins: Vec::new() }
    }

    pub fn take_rate(&mut self) -> Result<()> {
        self.rate = self.whole("sampling_rate", self.rate)?;
        self.require_even("sampling_rate", self.rate)?;
        self.loaded.config.signal.sample_rate = Auto::Is(self.rate);
        self.origins.push(("signal.sample_rate", "sampling_rate"));
        // Some classes fix the top edge, which may then lie above Nyquist.
        self.origins.push(("bank.high_hz", "sampling_rate"));
        Ok(self.loaded.config.set("bank.allow_empty", "true")?)
    }

    pub fn get(&self, key: &str) -> Option<&'a Value> {
        self.values.get(key)
    }

    /// None for `null`.
    pub fn optional(&self, key: &str, default: Option<f64>) -> Result<Option<f64>> {
        match self.get(key) {
            None => Ok(default),
            Some(Value::Null) => Ok(None),
            Some(_) => self.number(key, 0.0).map(Some),
        }
    }

    pub fn number(&self, key: &str, default: f64) -> Result<f64> {
        let number = self.get(key).map_or(Some(default), Value::as_f64);
        number.ok_or_else(|| self.refusal(key, "it must be a number"))
    }

    pub fn whole(&self, key: &str, default: u32) -> Result<u32> {
        let number = self.number(key, default.into())?;
        self.require(f64::from(number as u32) == number, key, "it must be a whole number")?;
        Ok(number as u32)
    }

    pub fn switch(&self, key: &str, default: bool) -> Result<bool> {
        match self.get(key) {
            None => Ok(default),
            Some(Value::Null) => Ok(false),
            Some(Value::Bool(is_on)) => Ok(*is_on),
            Some(other) => (other.as_f64().map(|number| number != 0.0))
                .ok_or_else(|| self.refusal(key, "it must be true or false")),
        }
    }

    /// What stands beside the key's text in `choices`. The first is the default.
    pub fn choice(&self, key: &str, choices: &[(&str, &'static str)]) -> Result<&'static str> {
        let text = self.get(key).map_or(Some(choices[0].0), Value::as_str);
        choices.iter().find(|(name, _)| Some(*name) == text).map(|choice| choice.1).ok_or_else(
            || {
                let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
                self.refusal(key, format_args!("it supports {}", names.join(", ")))
            },
        )
    }

    /// Refuses any text but `allowed`, which is the default.
    pub fn only(&self, key: &str, allowed: &str) -> Result<()> {
        let is_allowed = self.get(key).is_none_or(|value| value == allowed);
        self.require(is_allowed, key, &format!("it supports only {allowed}"))
    }

    /// A list of numbers, however deeply it is wrapped: NumPy's arrays are saved with their shape.
    pub fn list(&self, key: &str) -> Result<Option<Vec<f64>>> {
        let Some(mut value) = self.get(key).filter(|value| !value.is_null()) else {
            return Ok(None);
        };
        while let Some([inner @ Value::Array(_)]) = value.as_array().map(Vec::as_slice) {
            value = inner;
        }
        let numbers = value.as_array().and_then(|all| all.iter().map(Value::as_f64).collect());
        let numbers = numbers.filter(|numbers: &Vec<f64>| !numbers.is_empty());
        numbers.map(Some).ok_or_else(|| self.refusal(key, "it must be a list of numbers"))
    }

    /// Sets our key `ours` to a value that comes from their key `theirs`.
    pub fn set(
        &mut self,
        theirs: &'static str,
        ours: &'static str,
        value: impl Display,
    ) -> Result<()> {
        self.origins.push((ours, theirs));
        self.loaded
            .config
            .set(ours, &value.to_string())
            .map_err(|error| self.refusal(theirs, error))
    }

    /// The same for a number or a list of numbers, in a form that TOML reads exactly.
    pub fn set_exact(
        &mut self,
        theirs: &'static str,
        ours: &'static str,
        value: impl std::fmt::Debug,
    ) -> Result<()> {
        self.set(theirs, ours, format_args!("{value:?}"))
    }

    /// For us an edge of 0 or less would count down from Nyquist.
    pub fn set_top_edge(&mut self, theirs: &'static str, hz: f64) -> Result<()> {
        self.require(hz > 0.0, theirs, "it must be above 0")?;
        self.set_exact(theirs, "bank.high_hz", hz)
    }

    pub fn set_samples(
        &mut self,
        theirs: &'static str,
        ours: &'static str,
        samples: f64,
    ) -> Result<()> {
        self.set(theirs, ours, Length::Samples(samples as usize))
    }

    pub fn note(&mut self, note: impl Into<String>) {
        self.loaded.notes.push(note.into());
    }

    /// Tells of a value that `transformers` saves, and on loading replaces with the one `used`.
    pub fn note_if_unread(&mut self, name: &str, saved: Option<&Value>, used: f64, from: &str) {
        if let Some(saved) = saved.and_then(Value::as_f64).filter(|&saved| saved != used) {
            self.note(format!(
                "`{name}` is {saved}, but transformers does not read it back and uses {used}, as \
                 cepstra does; the key that counts is `{from}`"
            ));
        }
    }

    pub fn require(&self, holds: bool, key: &str, reason: &str) -> Result<()> {
        if holds { Ok(()) } else { Err(self.refusal(key, reason)) }
    }

    /// `transformers` spreads the bins evenly up to half the rate, rounded down.
    pub fn require_even(&self, key: &str, value: u32) -> Result<()> {
        let reason =
            "for an odd number, transformers gives the bins frequencies that they do not have";
        self.require(value.is_multiple_of(2), key, reason)
    }

    /// The error for our key `ours`, which names the key of theirs that last set it.
    pub fn blame(&self, ours: &str, reason: impl Display) -> Error {
        match self.origins.iter().rev().find(|(key, _)| *key == ours) {
            Some((_, theirs)) => self.refusal(theirs, reason),
            None => Error::content(format_args!("cepstra cannot follow {}: {reason}", self.class)),
        }
    }

    fn refusal(&self, key: &str, reason: impl Display) -> Error {
        let value = self.get(key).map_or("left at its default".into(), Value::to_string);
        Error::content(format_args!(
            "`{key}` of {} is {value:.60}, which cepstra cannot honour: {reason}",
            self.class
        ))
    }
}
