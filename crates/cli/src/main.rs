//! The `cepstra` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    cepstra_cli::run(std::env::args_os()).into()
}
