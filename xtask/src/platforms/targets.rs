//! Other processors and systems.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};

use super::files::{sample, scratch};
use crate::check::read_one;
use crate::clients::build_command;
use crate::cross::{ARM, cargo_for};
use crate::process::run;
use crate::root;

const DSP_CRATES: [&str; 7] =
    ["core", "filterbank", "spectral", "energy", "cepstrum", "pitch", "features"];

pub fn check_arm() -> Result<()> {
    run(cargo_for(ARM, "check")?.args(["--quiet", "--package=cepstra-cli", "--package=cepstra-c"]))
}

pub fn test_arm() -> Result<()> {
    let packages = DSP_CRATES.map(|name| format!("--package=cepstra-{name}"));
    run(cargo_for(ARM, "test")?.args(["--release", "--quiet"]).args(packages))?;
    run(cargo_for(ARM, "run")?.args(["--release", "--quiet", "--package=xtask", "--", "regress"]))
}

pub fn check_desktops() -> Result<()> {
    for target in ["aarch64-apple-darwin", "x86_64-pc-windows-msvc"] {
        // The benchmarks' harness has C code, which would need a compiler for the target.
        let all_but_benchmarks = ["--workspace", "--exclude=cepstra-benches", "--all-targets"];
        run(cargo_for(target, "check")?.arg("--quiet").args(all_but_benchmarks))?;
    }
    Ok(())
}

pub fn run_under_wine() -> Result<()> {
    const TARGET: &str = "x86_64-pc-windows-gnu";
    run(cargo_for(TARGET, "build")?.args(["--release", "--quiet", "--package=cepstra-cli"]))?;
    let folder = scratch("wine")?;
    fs::copy(sample(), folder.join("speech.wav"))?;
    let call = ["extract", "speech.wav", "--quiet", "-o"];
    run(Command::new(build_command()?).args(call).arg("linux.npy").current_dir(&folder))?;
    run(Command::new("wine")
        .arg(root().join("target").join(TARGET).join("release/cepstra.exe"))
        .args(call)
        .arg("windows.npy")
        .current_dir(&folder))?;
    ensure!(read_one(&folder.join("linux.npy"))? == read_one(&folder.join("windows.npy"))?);
    Ok(())
}
