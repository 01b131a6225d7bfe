//! Checks that go through the built command and other people's programs.

use std::path::{Path, PathBuf, absolute};
use std::process::Command;

use anyhow::Result;

use crate::python::{self, Python};
use crate::{fresh_folder, root};

pub fn build_command() -> Result<PathBuf> {
    let target = root().join("target");
    python::run(
        Command::new(env!("CARGO"))
            .args(["build", "--quiet", "--release", "--package", "cepstra-cli", "--target-dir"])
            .arg(&target)
            .current_dir(root()),
    )?;
    Ok(target.join("release/cepstra"))
}

pub fn run(module: &str, data: &Path, reuse: bool) -> Result<()> {
    let scratch = root().join("target").join(module.split('.').next().unwrap_or(module));
    let scratch = if reuse && scratch.is_dir() { scratch } else { fresh_folder(scratch)? };
    python::run(
        Python::set_up()?.module(module).arg(build_command()?).arg(absolute(data)?).arg(scratch),
    )
}
