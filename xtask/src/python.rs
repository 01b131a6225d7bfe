//! The pinned Python environment that the outside implementations run in.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::folders::root;
use crate::process::run;

pub struct Python {
    interpreter: PathBuf,
    numba_caches: PathBuf,
}

impl Python {
    /// An environment with the judges and the tools.
    pub fn set_up() -> Result<Self> {
        Self::with("requirements.txt")
    }

    /// Installs a list of packages in `target/venv`, or in `CEPSTRA_VENV`, unless that is done.
    pub fn with(requirements: &str) -> Result<Self> {
        let folder = std::env::var_os("CEPSTRA_VENV")
            .map_or_else(|| root().join("target/venv"), PathBuf::from);
        let python = Self {
            interpreter: folder.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" }),
            numba_caches: folder.join("numba"),
        };
        let (wanted, pins) =
            (root().join("xtask").join(requirements), root().join("xtask/requirements.txt"));
        let alone = root().join("xtask/requirements-alone.txt");
        let (stamp, state) = (
            folder.join(requirements.replace('/', "-")),
            [fs::read(&wanted)?, fs::read(pins)?, fs::read(&alone)?].concat(),
        );
        // Two tasks may start together.
        fs::create_dir_all(&folder)?;
        let lock = File::create(folder.join("lock"))?;
        lock.lock()?;
        if !fs::read(&stamp).is_ok_and(|installed| installed == state) {
            eprintln!("installing Python packages in {}", folder.display());
            run(Command::new("python3").args(["-m", "venv"]).arg(&folder))?;
            let install = ["install", "--quiet", "--no-compile", "--disable-pip-version-check"];
            run(python.module("pip").args(install).arg("-r").arg(&wanted))?;
            run(python.module("pip").args(install).args(["--no-deps", "-r"]).arg(&alone))?;
            fs::write(stamp, state)?;
        }
        Ok(python)
    }

    pub fn module(&self, name: &str) -> Command {
        let mut command = Command::new(&self.interpreter);
        command.args(["-m", name]).current_dir(root().join("xtask"));
        // Two programs that fill one cache at once corrupt it, and later runs crash in librosa.
        command.env("NUMBA_CACHE_DIR", self.numba_caches.join(name));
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
