//! `cepstra compare`.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;

use cepstra_experiment::Options;

use crate::flags::{Flags, as_flags};
use crate::say::say;
use crate::stop::Stop;
use crate::terminal::Terminal;

#[derive(clap::Args)]
pub struct Args {
    /// Manifests with the columns path, label and speaker, or any other input of `extract`.
    /// With no labels, only the deviations in noise are measured
    #[arg(value_name = "INPUT", required_unless_present = "lists")]
    inputs: Vec<PathBuf>,
    /// The folder for report.html and the tables
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    options: Flags<Options>,
}

pub fn run(args: Args, arguments: &[OsString]) -> Result<(), Stop> {
    let terminal = Terminal::new(false);
    let Args { inputs, output: folder, options: Flags(mut options) } = args;
    options.inputs = inputs;
    options.spell = as_flags;
    options.call = Some(as_typed(arguments));
    cepstra_report::check_folder(&options, &folder).map_err(Stop::of_report)?;
    let results = cepstra_experiment::compare(&options, &terminal).map_err(|error| {
        if error.is_wrong_call() { Stop::WrongCall(error.into()) } else { error.into() }
    })?;
    cepstra_report::save(&results, &folder, &terminal)?;
    write!(io::stdout(), "{}", cepstra_report::summary(&results))?;
    say!("The report is {}", folder.join("report.html").display());
    Ok(())
}

/// The call as a POSIX shell would take it, so that it can be pasted and runs nothing else.
fn as_typed(arguments: &[OsString]) -> String {
    let quoted = |argument: &OsString| {
        let text = argument.to_string_lossy();
        let is_plain = |letter: char| letter.is_alphanumeric() || "-_.,/=:+@%".contains(letter);
        match !text.is_empty() && text.chars().all(is_plain) {
            true => format!(" {text}"),
            false => format!(" '{}'", text.replace('\'', r"'\''")),
        }
    };
    "cepstra".to_owned() + &arguments.iter().skip(1).map(quoted).collect::<String>()
}
