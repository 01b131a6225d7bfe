//! Builds the C library, and writes its header.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use crate::command::AS_THE_WHEEL;
use crate::cross::cargo_for;
use crate::folders::{fresh_folder, root};
use crate::notices;
use crate::process::{cargo, output_of, run};

/// Where an installation keeps its licences.
pub const NOTICES: &str = "share/doc/cepstra";
const HEADER: &str = "crates/c/include/cepstra.h";
/// What Cargo calls the static library, and then the shared one's files, on one system or another.
const STATIC_NAMES: [&str; 2] = ["libcepstra.a", "cepstra.lib"];
const SHARED_NAMES: [&str; 5] =
    ["libcepstra.so", "libcepstra.dylib", "cepstra.dll", "cepstra.dll.lib", "libcepstra.dll.a"];

/// Leaves the library in `target/c`, or in `target/c-TARGET`, laid out as an installation is.
pub fn build(target: Option<&str>) -> Result<PathBuf> {
    let mut build =
        target.map_or_else(|| Ok(cargo("build")), |target| cargo_for(target, "build"))?;
    run(build.args(["--release", "--lib"]).args(selection(target)))?;

    let built = root().join("target").join(target.unwrap_or_default()).join("release");
    let name = target.map_or_else(|| "c".into(), |target| format!("c-{target}"));
    let prefix = fresh_folder(root().join("target").join(name))?;
    for folder in ["include", "lib/pkgconfig", "lib/cmake/cepstra"] {
        fs::create_dir_all(prefix.join(folder))?;
    }
    fs::copy(root().join(HEADER), prefix.join("include/cepstra.h"))?;
    let mut linked = selection(target);
    linked.extend(target.iter().flat_map(|target| ["--target", target]));
    notices::write(&prefix.join(NOTICES), &linked)?;
    let is_built = |name: &&str| built.join(name).exists();
    let archive = STATIC_NAMES.into_iter().find(is_built).context("no static library was built")?;
    for name in SHARED_NAMES.into_iter().filter(is_built).chain([archive]) {
        fs::copy(built.join(name), prefix.join("lib").join(name))?;
    }

    let system_libraries = system_libraries(target)?;
    for file in [
        "pkgconfig/cepstra.pc",
        "cmake/cepstra/cepstra-config.cmake",
        "cmake/cepstra/cepstra-config-version.cmake",
    ] {
        let name = file.rsplit('/').next().unwrap_or(file);
        let text = fs::read_to_string(root().join(format!("crates/c/install/{name}.in")))?
            .replace("@VERSION@", cepstra_version()?.as_str())
            .replace("@ARCHIVE@", archive)
            .replace("@SYSTEM_LIBRARIES@", &system_libraries);
        fs::write(prefix.join("lib").join(file), text)?;
    }
    println!("The C library is in {}.", prefix.display());
    Ok(prefix)
}

/// The packages that are built together, which decides the crates in the library.
pub fn selection(target: Option<&str>) -> Vec<&str> {
    let others = AS_THE_WHEEL.into_iter().filter(|_| target.is_none());
    ["--package=cepstra-c"].into_iter().chain(others).collect()
}

/// The version of the workspace's crates.
pub fn cepstra_version() -> Result<String> {
    let id = output_of(cargo("pkgid").arg("cepstra-c"))?;
    Ok(id.trim().rsplit(['@', '#']).next().unwrap_or_default().into())
}

/// What a static library of Rust code must be linked with, as the compiler tells it.
fn system_libraries(target: Option<&str>) -> Result<String> {
    const LINUX: &str = "-lpthread -lm -ldl";
    let scratch = fresh_folder(root().join("target/c-scratch"))?;
    let mut rustc = Command::new("rustc");
    rustc.args(["-", "--crate-type=staticlib", "--print=native-static-libs=list"]);
    rustc.args(target.iter().flat_map(|target| ["--target", target]));
    let status = rustc.current_dir(&scratch).stdin(Stdio::null()).output()?.status;
    // It cannot tell for a target whose standard library was built from source.
    let list =
        if status.success() { fs::read_to_string(scratch.join("list"))? } else { LINUX.into() };
    fs::remove_dir_all(scratch)?;
    // The program's own compiler chooses its C runtime and its unwinder. `-lgcc_s` would break `-static`.
    let is_needed = |word: &&str| !word.starts_with("/defaultlib:") && *word != "-lgcc_s";
    Ok(list.split_whitespace().filter(is_needed).collect::<Vec<_>>().join(" "))
}

fn generated_header() -> Result<String> {
    let generator = "--quiet -p xtask-bindings --features=header --bin=header";
    output_of(cargo("run").args(generator.split(' ')).args(["--", "crates/c"]))
}

/// The header is committed, so that users need not build `cbindgen`.
pub fn write_header() -> Result<()> {
    Ok(fs::write(root().join(HEADER), generated_header()?)?)
}

pub fn check_header() -> Result<()> {
    let committed = fs::read_to_string(root().join(HEADER))?;
    ensure!(
        committed.lines().eq(generated_header()?.lines()),
        "{HEADER} is out of date; run `cargo xtask header`"
    );
    Ok(())
}
