//! The `cepstra` command, as a function, so that the Python package can install it too.

mod compare;
mod extract;
mod flags;
mod front_end;
mod info;
mod matching;
mod plot;
mod presets;
mod say;
mod stop;
mod terminal;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::{CommandFactory, FromArgMatches, Parser};

pub use crate::flags::as_flags;
use crate::say::say;
use crate::stop::Stop;

/// Speech features from recordings and corpora.
#[derive(Parser)]
#[command(name = "cepstra", version, max_term_width = 100)]
enum Command {
    /// Extract features, such as MFCCs or pitch, from files, folders or lists
    Extract(Box<extract::Args>),
    /// List the presets, or print one's whole configuration as TOML
    Presets(Box<presets::Args>),
    /// Describe audio or feature files
    Info(info::Args),
    /// Draw features, pitch, a filterbank or spectral envelopes, as PNG or SVG
    Plot(Box<plot::Args>),
    /// Find which front-end recognises your recordings best
    Compare(Box<compare::Args>),
    /// Find the configuration behind someone else's features
    Match(Box<matching::Args>),
}

/// Runs the command, once in a process, and gives its exit status. The first argument is its name.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    // `try_parse_from` would add the usage of the whole command to an option's refusal.
    let matches = Command::command().try_get_matches_from(&arguments);
    let status = match matches.and_then(|matches| Command::from_arg_matches(&matches)) {
        Ok(command) => run_command(command, &arguments),
        Err(help_or_error) => {
            let _ = help_or_error.print();
            help_or_error.exit_code() as u8
        }
    };
    // Only a program whose `main` is Rust's does this by itself.
    let _ = io::stdout().flush();
    status
}

fn run_command(command: Command, arguments: &[OsString]) -> u8 {
    let result = match command {
        Command::Extract(args) => extract::run(*args),
        Command::Presets(args) => presets::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Plot(args) => plot::run(&args),
        Command::Compare(args) => compare::run(*args, arguments),
        Command::Match(args) => matching::run(&args),
    };
    let (status, error) = match result {
        Ok(()) => return 0,
        // A reader such as `head` has had enough.
        Err(Stop::Broken(error))
            if error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) =>
        {
            return 0;
        }
        Err(Stop::InputsFailed | Stop::NoMatch) => return 1,
        Err(Stop::Broken(error)) => (1, error),
        Err(Stop::WrongCall(error)) => (2, error),
    };
    say!("error: {error:#}");
    status
}
