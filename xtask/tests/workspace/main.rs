//! What must hold for the workspace as a whole.

mod builds;
mod circles;
mod fixtures;
mod imports;
mod manual;
mod mentions;
mod notices;
mod ranges;
mod script_imports;

use std::path::Path;
use std::process::{Command, Output};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

fn xtask(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_xtask")).args(arguments).output().unwrap()
}
