//! The options that the libraries declare, as flags.

use std::ffi::OsString;
use std::ops::Deref;

use cepstra_io::FrontEndOptions;
use cepstra_options::{Declaration, Declared, Kind};
use clap::builder::{PossibleValue, PossibleValuesParser, ValueParser};
use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};

/// A flag for each option of `T`.
pub struct Flags<T>(pub T);

impl<T> Deref for Flags<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Declared> clap::Args for Flags<T> {
    fn augment_args(command: Command) -> Command {
        let mut heading = None;
        let options = T::default().declarations().into_iter().filter(|option| !option.no_flag);
        command.args(options.map(|option| {
            heading = option.heading.or(heading);
            flag(&option).help_heading(heading)
        }))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<T: Declared> clap::FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self(T::default());
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        let filled = self.0.fill(&mut |option| given(&option, matches));
        filled.map_err(|refusal| {
            clap::Error::raw(ErrorKind::ValueValidation, as_flags(&format!("{refusal}\n")))
        })
    }
}

fn given(option: &Declaration, matches: &ArgMatches) -> Option<Vec<OsString>> {
    let is_given = || matches.value_source(option.name) == Some(ValueSource::CommandLine);
    if option.no_flag || !option.negated && !is_given() {
        return None;
    }
    Some(matches.get_raw(option.name)?.map(OsString::from).collect())
}

fn flag(option: &Declaration) -> Arg {
    let help = option.help.trim_end_matches('.');
    let flag = Arg::new(option.name).long(option.long()).short(option.short).help(help);
    let flag = flag.aliases(option.alias);
    let flag = match option.kind {
        Kind::Switch if option.negated => {
            let help = format!("Do not {}{}", help[..1].to_lowercase(), &help[1..]);
            return flag.action(ArgAction::SetFalse).help(help);
        }
        Kind::Switch => return flag.action(ArgAction::SetTrue),
        Kind::SwitchOrText => {
            let flag = flag.num_args(0..=1).require_equals(true).default_missing_value("true");
            return flag.value_name(value_name(option));
        }
        Kind::Words(words) => {
            let value = |&(word, meaning): &(&'static str, &'static str)| match meaning {
                "" => PossibleValue::new(word),
                _ => PossibleValue::new(word).help(meaning.trim_end_matches('.')),
            };
            flag.value_parser(PossibleValuesParser::new(words.iter().map(value))).ignore_case(true)
        }
        // A list such as -5,0 is no number to clap.
        Kind::Number => flag.allow_hyphen_values(option.commas),
        Kind::Path => flag.value_parser(ValueParser::path_buf()),
        Kind::Count | Kind::CountOr(_) | Kind::Text => flag,
    };
    let flag = flag
        .value_name(value_name(option))
        .value_delimiter(option.commas.then_some(','))
        .action(if option.is_list { ArgAction::Append } else { ArgAction::Set });
    if option.values.is_empty() { flag } else { flag.default_value(option.values.join(",")) }
}

fn value_name(option: &Declaration) -> String {
    option.value_name.map_or_else(|| option.name.to_uppercase(), String::from)
}

/// A library's message, with its options as flags.
pub fn as_flags(message: &str) -> String {
    cepstra_options::respell(message, |name, value| {
        let mut known = FrontEndOptions::default().declarations();
        known.extend(cepstra_corpus::Options::default().declarations());
        let option = known.iter().find(|option| option.name == name);
        let flag = option.map_or_else(|| name.replace('_', "-"), Declaration::long);
        match (option.map(|option| option.kind), value) {
            (_, None | Some("true")) => format!("--{flag}"),
            (Some(Kind::SwitchOrText), Some(value)) => format!("--{flag}={value}"),
            (_, Some(value)) => format!("--{flag} {value}"),
        }
    })
}
