//! The types that options can have. Every face gives their values as text.

use std::ffi::{OsStr, OsString};
use std::num::NonZeroUsize;
use std::path::PathBuf;

/// What a value is, as far as a face must know.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// `true` or `false`.
    Switch,
    /// The same, or text that turns it on and says how.
    SwitchOrText,
    /// A whole number.
    Count,
    /// A whole number, or this word.
    CountOr(&'static str),
    /// Any number.
    Number,
    /// A file or a folder.
    Path,
    /// One of these words. Each comes with its meaning, which may be empty.
    Words(&'static [(&'static str, &'static str)]),
    /// Other text.
    Text,
}

/// One value of an option.
pub trait Value: Sized {
    /// What it is.
    const KIND: Kind;

    /// Reads it, or says what it must be.
    fn read(text: &OsStr) -> Result<Self, String>;

    /// The text that [`read`](Self::read) takes.
    fn text(&self) -> String;
}

macro_rules! parsed_values {
    ($($type:ty, $kind:ident, $expected:literal;)+) => {$(
        impl Value for $type {
            const KIND: Kind = Kind::$kind;

            fn read(text: &OsStr) -> Result<Self, String> {
                text.to_str().and_then(|text| text.parse().ok()).ok_or_else(|| $expected.into())
            }

            fn text(&self) -> String {
                format!("{self}")
            }
        }
    )+};
}

parsed_values! {
    u8, Count, "a whole number from 0 to 255";
    u32, Count, "a whole number from 0 to 4294967295";
    u64, Count, "a whole number from 0";
    usize, Count, "a whole number from 0";
    NonZeroUsize, Count, "a whole number from 1";
    f64, Number, "a number";
    String, Text, "text in UTF-8";
}

impl Value for PathBuf {
    const KIND: Kind = Kind::Path;

    fn read(text: &OsStr) -> Result<Self, String> {
        Ok(text.into())
    }

    fn text(&self) -> String {
        self.display().to_string()
    }
}

/// The field of an option: a switch, a value, an optional one, or several.
pub trait Field: Sized {
    /// What each value is.
    const KIND: Kind;
    /// Whether there may be several.
    const IS_LIST: bool = false;

    /// Reads it from the values that were given, or says what is wrong with one.
    fn from_texts(texts: &[OsString]) -> Result<Self, String>;

    /// Its values.
    fn texts(&self) -> Vec<String>;
}

fn refusal(text: &OsStr, expected: &str) -> String {
    format!("is `{}`; it must be {expected}", text.to_string_lossy())
}

fn read<T: Value>(text: &OsString) -> Result<T, String> {
    T::read(text).map_err(|expected| refusal(text, &expected))
}

impl Field for bool {
    const KIND: Kind = Kind::Switch;

    fn from_texts(texts: &[OsString]) -> Result<Self, String> {
        match texts.last() {
            Some(text) if text == "true" => Ok(true),
            Some(text) if text != "false" => Err(refusal(text, "true or false")),
            _ => Ok(false),
        }
    }

    fn texts(&self) -> Vec<String> {
        Vec::from_iter(self.then(|| "true".into()))
    }
}

impl<T: Value> Field for T {
    const KIND: Kind = T::KIND;

    fn from_texts(texts: &[OsString]) -> Result<Self, String> {
        read(texts.last().ok_or("needs a value")?)
    }

    fn texts(&self) -> Vec<String> {
        vec![self.text()]
    }
}

impl<T: Value> Field for Option<T> {
    const KIND: Kind = T::KIND;

    fn from_texts(texts: &[OsString]) -> Result<Self, String> {
        texts.last().map(read).transpose()
    }

    fn texts(&self) -> Vec<String> {
        self.as_ref().map_or(Vec::new(), T::texts)
    }
}

impl<T: Value> Field for Vec<T> {
    const KIND: Kind = T::KIND;
    const IS_LIST: bool = true;

    fn from_texts(texts: &[OsString]) -> Result<Self, String> {
        texts.iter().map(read).collect()
    }

    fn texts(&self) -> Vec<String> {
        self.iter().map(T::text).collect()
    }
}
