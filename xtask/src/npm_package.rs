//! Builds the npm package and the demonstration page.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;
use serde_json::Value;

use crate::c_library::cepstra_version;
use crate::cross::{WASM, cargo_for};
use crate::folders::{fresh_folder, root};
use crate::notices;
use crate::process::{cargo, output_of, run};

const LINKED: [&str; 3] = ["--package=cepstra-web", "--target", WASM];

/// Leaves `package` and `demo` in `target/web`, which it returns.
pub fn build() -> Result<PathBuf> {
    let web = fresh_folder(root().join("target/web"))?;
    let bindings = web.join("bindings");
    run(cargo_for(WASM, "build")?
        .args(["--profile=wasm", "--package=cepstra-web"])
        .env("CARGO_ENCODED_RUSTFLAGS", compiler_flags()))?;
    let generator = "--quiet -p xtask-bindings --features=javascript --bin=javascript --";
    let module = root().join("target").join(WASM).join("wasm/cepstra_web.wasm");
    run(cargo("run").args(generator.split(' ')).arg(module).arg(&bindings))?;

    let package = web.join("package");
    copy_files(&root().join("crates/web/package"), &package)?;
    for name in ["native.js", "cepstra.wasm"] {
        fs::copy(bindings.join(name), package.join(name))?;
    }
    notices::write(&package, &LINKED)?;
    let mut manifest: Value = serde_json::from_slice(&fs::read(package.join("package.json"))?)?;
    manifest["version"] = cepstra_version()?.into();
    fs::write(package.join("package.json"), format!("{manifest:#}\n"))?;

    let demo = web.join("demo");
    copy_files(&root().join("crates/web/demo"), &demo)?;
    copy_files(&package, &demo.join("cepstra"))?;
    fs::copy(root().join("samples/synthetic-speech.wav"), demo.join("synthetic-speech.wav"))?;
    println!("The package is in {}, and the page in {}.", package.display(), demo.display());
    Ok(web)
}

/// Panics' messages hold the paths of dependencies, which would give away the builder's home folder.
fn compiler_flags() -> String {
    let home = std::env::var_os("CARGO_HOME").map(PathBuf::from);
    let sources = home.and_then(|home| fs::read_dir(home.join("registry/src")).ok());
    let mut flags: Vec<String> = (sources.into_iter().flatten().flatten())
        .map(|registry| format!("--remap-path-prefix={}=", registry.path().display()))
        .collect();
    flags.sort();
    flags.push("-Ctarget-feature=+simd128".into());
    flags.join("\x1f")
}

/// Copies the files of a folder that has no folders within it.
pub fn copy_files(from: &Path, to: &Path) -> Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let entry = entry?;
        fs::copy(entry.path(), to.join(entry.file_name()))?;
    }
    Ok(())
}

pub fn npm(subcommand: &str) -> Command {
    let mut command = Command::new("npm");
    command.args([subcommand, "--no-audit", "--no-fund", "--loglevel=error"]);
    command
}

/// Packs `package`, and installs that in a new project in `folder`. Gives the packed size in bytes.
pub fn install_packed(package: &Path, folder: &Path) -> Result<u64> {
    let name = output_of(npm("pack").arg(package).current_dir(folder))?;
    fs::write(folder.join("package.json"), r#"{ "type": "module", "private": true }"#)?;
    output_of(npm("install").arg(format!("./{}", name.trim())).current_dir(folder))?;
    notices::check(&folder.join("node_modules/cepstra"), &LINKED)?;
    Ok(fs::metadata(folder.join(name.trim()))?.len())
}
