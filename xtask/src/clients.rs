//! Checks that go through the built command and other people's programs.

use std::path::{Path, absolute};
use std::process::Command;

use anyhow::Result;

use crate::command::build_command;
use crate::folders::{fresh_folder, root};
use crate::process;
use crate::python::Python;
use crate::wheel::install_wheel;

pub fn run(module: &str, data: &Path) -> Result<()> {
    process::run(&mut call(&Python::set_up()?, module, data, false)?)
}

pub fn check(data: &Path, quick: bool) -> Result<()> {
    let mut command = call(&Python::set_up()?, "clients.check", data, false)?;
    process::run(command.args(quick.then_some("--quick")))
}

/// Tests the papers' claims, and draws their figures.
pub fn experiment(data: &Path, reuse: bool) -> Result<()> {
    let python = Python::set_up()?;
    let mut page = call(&python, "experiments.page", data, reuse)?;
    process::run(page.env("CEPSTRA_XTASK", std::env::current_exe()?))
}

/// Runs `cepstra match` on the features of other tools.
pub fn find_matches(data: &Path, seed: u64, count: usize) -> Result<()> {
    let mut command = call(&Python::set_up()?, "matches.benchmark", data, false)?;
    process::run(command.arg(seed.to_string()).arg(count.to_string()))
}

/// Installs the peers and our wheel, and races them.
pub fn race_peers(data: &Path) -> Result<()> {
    let python = Python::with("peers/requirements.txt")?;
    install_wheel(&python)?;
    let pools = ["OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON"];
    let one_thread = pools.map(|pool| (format!("{pool}_NUM_THREADS"), "1"));
    let mut table = call(&python, "peers.table", data, false)?;
    process::run(table.envs(one_thread))
}

fn call(python: &Python, module: &str, data: &Path, reuse: bool) -> Result<Command> {
    let scratch = root().join("target").join(module.split('.').next().unwrap_or(module));
    let scratch = if reuse && scratch.is_dir() { scratch } else { fresh_folder(scratch)? };
    let mut command = python.module(module);
    command.arg(build_command()?).arg(absolute(data)?).arg(scratch);
    Ok(command)
}
