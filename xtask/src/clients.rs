//! Checks that go through the built command and other people's programs.

use std::path::{Path, PathBuf, absolute};
use std::process::Command;

use anyhow::Result;

use crate::package::install_wheel;
use crate::python::{self, Python};
use crate::{fresh_folder, root};

pub fn build_command() -> Result<PathBuf> {
    let target = root().join("target");
    python::run(
        Command::new(env!("CARGO"))
            // Naming the xtask too gives the dependencies the features that it was built with.
            .args("build --release -p cepstra-cli -p xtask --bin cepstra --target-dir".split(' '))
            .arg(&target)
            .current_dir(root()),
    )?;
    Ok(target.join("release/cepstra"))
}

pub fn run(module: &str, data: &Path) -> Result<()> {
    python::run(&mut call(&Python::set_up()?, module, data, false)?)
}

/// Tests the papers' claims, and draws their figures.
pub fn experiment(data: &Path, reuse: bool) -> Result<()> {
    let python = Python::set_up()?;
    python::run(&mut call(&python, "experiments.page", data, reuse)?)
}

/// Runs `cepstra match` on the features of other tools.
pub fn find_matches(data: &Path, seed: u64, count: usize) -> Result<()> {
    let mut command = call(&Python::set_up()?, "matches.benchmark", data, false)?;
    python::run(command.arg(seed.to_string()).arg(count.to_string()))
}

/// Installs the peers and our wheel, and races them.
pub fn race_peers(data: &Path) -> Result<()> {
    let python = Python::with("peers/requirements.txt")?;
    install_wheel(&python)?;
    let one_thread =
        ["OMP", "OPENBLAS", "MKL", "NUMBA"].map(|pool| (format!("{pool}_NUM_THREADS"), "1"));
    python::run(call(&python, "peers.table", data, false)?.envs(one_thread))
}

fn call(python: &Python, module: &str, data: &Path, reuse: bool) -> Result<Command> {
    let scratch = root().join("target").join(module.split('.').next().unwrap_or(module));
    let scratch = if reuse && scratch.is_dir() { scratch } else { fresh_folder(scratch)? };
    let mut command = python.module(module);
    command.arg(build_command()?).arg(absolute(data)?).arg(scratch);
    Ok(command)
}
