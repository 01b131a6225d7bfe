//! Checks that go through the built command and other people's programs.

use std::path::{Path, absolute};
use std::process::Command;

use anyhow::Result;

use crate::python::{self, Python};
use crate::{fresh_folder, root};

pub fn run(module: &str, data: &Path) -> Result<()> {
    let target = root().join("target");
    python::run(
        Command::new(env!("CARGO"))
            .args(["build", "--quiet", "--release", "--package", "cepstra-cli", "--target-dir"])
            .arg(&target)
            .current_dir(root()),
    )?;
    let scratch = fresh_folder(target.join("clients"))?;
    python::run(
        Python::set_up()?
            .module(module)
            .arg(target.join("release/cepstra"))
            .arg(absolute(data)?)
            .arg(scratch),
    )
}
