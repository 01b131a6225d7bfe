//! What faces know of an option, and how they set it.

use std::ffi::OsString;
use std::fmt;

use crate::value::{Field, Kind};

/// One option. The fields from `heading` on are set by `#[option(...)]`.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Declaration {
    /// The name of its field, its keyword and its key in a record.
    pub name: &'static str,
    /// Its doc comment.
    pub help: &'static str,
    /// What each of its values is.
    pub kind: Kind,
    /// Whether it takes several.
    pub is_list: bool,
    /// Those that it has now, as text. A switch that is off has none.
    pub values: Vec<String>,
    /// The heading in the command's help, for this option and those after it.
    pub heading: Option<&'static str>,
    /// Its flag, where that is not its name with hyphens.
    pub flag: Option<&'static str>,
    /// A further name for the flag.
    pub alias: Option<&'static str>,
    /// The flag's letter.
    pub short: Option<char>,
    /// What stands for a value in the command's help.
    pub value_name: Option<&'static str>,
    /// Whether commas separate its values.
    pub commas: bool,
    /// Whether it is a switch that faces turn on, unless they are told otherwise.
    pub negated: bool,
    /// Whether it is for programs alone, and so has no flag.
    pub no_flag: bool,
}

impl Declaration {
    /// The declaration of `field`, before any `#[option(...)]`.
    pub fn of<F: Field>(field: &F, name: &'static str, help: &'static str) -> Self {
        Self {
            name,
            help,
            kind: F::KIND,
            is_list: F::IS_LIST,
            values: field.texts(),
            heading: None,
            flag: None,
            alias: None,
            short: None,
            value_name: None,
            commas: false,
            negated: false,
            no_flag: false,
        }
    }

    /// Its flag, without the two hyphens before it.
    pub fn long(&self) -> String {
        self.flag.unwrap_or(self.name).replace('_', "-")
    }
}

/// Gives an option's new values, or None to leave it as it is.
pub type Given<'a> = dyn FnMut(Declaration) -> Option<Vec<OsString>> + 'a;

/// A struct of options. [`declare!`](crate::declare) implements it.
pub trait Declared: Clone + Default {
    /// Offers each option to `given`, in order.
    fn fill(&mut self, given: &mut Given) -> Result<(), Refusal>;

    /// Each option, with the values that it has here.
    fn declarations(&self) -> Vec<Declaration> {
        let mut all = Vec::new();
        // Nothing is given, so nothing is refused.
        let _ = self.clone().fill(&mut |option| {
            all.push(option);
            None
        });
        all
    }

    /// These, and `other` wherever these have no value.
    fn or(&self, other: &Self) -> Result<Self, Refusal> {
        let own = self.declarations();
        let mut merged = other.clone();
        merged.fill(&mut |option| {
            let own = own.iter().find(|own| own.name == option.name)?;
            (!own.values.is_empty()).then(|| own.values.iter().map(OsString::from).collect())
        })?;
        Ok(merged)
    }
}

/// An option was given a value that it cannot have.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The option's name.
    pub name: &'static str,
    /// The rest of a sentence that starts with the option.
    pub reason: String,
}

impl Refusal {
    /// A refusal of the option `name`.
    pub fn new(name: &'static str, reason: impl fmt::Display) -> Self {
        Self { name, reason: reason.to_string() }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "`Options::{}` {}", self.name, self.reason)
    }
}

impl std::error::Error for Refusal {}
