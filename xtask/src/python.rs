//! The pinned Python environment that the outside implementations run in.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::root;

pub struct Python {
    interpreter: PathBuf,
}

impl Python {
    /// Makes the environment in `target/venv`, or in `CEPSTRA_VENV`, unless it is up to date.
    pub fn set_up() -> Result<Self> {
        let folder = std::env::var_os("CEPSTRA_VENV")
            .map_or_else(|| root().join("target/venv"), PathBuf::from);
        let python = Self {
            interpreter: folder.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" }),
        };
        let (wanted, installed) =
            (root().join("xtask/requirements.txt"), folder.join("requirements.txt"));
        if fs::read(&installed).ok() != Some(fs::read(&wanted)?) {
            eprintln!("installing Python packages in {}", folder.display());
            run(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
            run(python
                .module("pip")
                .args(["install", "--quiet", "--no-compile", "--disable-pip-version-check", "-r"])
                .arg(&wanted))?;
            fs::copy(wanted, installed)?;
        }
        Ok(python)
    }

    pub fn module(&self, name: &str) -> Command {
        let mut command = Command::new(&self.interpreter);
        command.args(["-m", name]).current_dir(root().join("xtask"));
        // maturin looks for its own program on the path.
        let known = std::env::var_os("PATH").unwrap_or_default();
        let folders = self
            .interpreter
            .parent()
            .map(PathBuf::from)
            .into_iter()
            .chain(std::env::split_paths(&known));
        command.env("PATH", std::env::join_paths(folders).unwrap_or(known.clone()));
        command
    }
}

pub fn run(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}
