//! The releases, from the project's history.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::folders::{fresh_folder, root};
use crate::process;

/// Their commits, the first first.
pub const COMMITS: [&str; 2] = ["9e0cbc2", "a577631"];

/// A release's files. They are checked out once, and kept in `target`.
pub fn checkout(commit: &str) -> Result<PathBuf> {
    let checkout = root().join("target/releases").join(commit);
    if checkout.join("Cargo.toml").exists() {
        return Ok(checkout);
    }
    let checkout = fresh_folder(checkout)?;
    let git = || {
        let mut command = Command::new("git");
        command.current_dir(&checkout);
        command
    };
    process::run(git().args(["clone", "--quiet", "--no-checkout"]).arg(root()).arg("."))?;
    process::run(git().args(["checkout", "--quiet", commit]))?;
    Ok(checkout)
}

/// A release's command. It runs on short clips alone, so the quickest build will do.
pub fn command(checkout: &Path) -> Result<PathBuf> {
    process::run(
        process::cargo("build")
            .args(["--quiet", "--locked", "--package=cepstra-cli"])
            .current_dir(checkout)
            .env("CARGO_TARGET_DIR", checkout.join("target"))
            // Its crates have the names of ours.
            .env_remove("CARGO_BUILD_BUILD_DIR"),
    )?;
    Ok(checkout.join(format!("target/debug/cepstra{EXE_SUFFIX}")))
}
