//! The npm package and the page, through the scripts in `crates/web/tests` and `xtask/web`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use cepstra_features::Features;

use super::files::{examples, read_floats, scratch, write_floats};
use crate::check::Case;
use crate::command::build_command;
use crate::folders::{fresh_folder, root, sample};
use crate::index;
use crate::npm_package::{build, copy_files, install_packed, npm};
use crate::process::{output_of, run};

/// The most that the packed package may weigh. A page fetches less.
const MOST_BYTES: u64 = 400_000;

/// Installs the pinned packages of a folder, unless that is done, and returns the folder.
fn with_packages(folder: &str) -> Result<PathBuf> {
    let folder = root().join(folder);
    let pins = fs::read(folder.join("package-lock.json"))?;
    let stamp = folder.join("node_modules/.pins");
    if !fs::read(&stamp).is_ok_and(|installed| installed == pins) {
        output_of(npm("ci").arg("--ignore-scripts").current_dir(&folder))?;
        fs::write(stamp, pins)?;
    }
    Ok(folder)
}

pub fn check_package() -> Result<()> {
    let web = build()?;
    let tools = with_packages("xtask/web")?.join("node_modules/.bin");
    run(Command::new(tools.join("biome")).args(["ci", "--error-on-warnings"]).current_dir(root()))?;
    run(Command::new(tools.join("tsc")).args(["--project", "xtask/web"]).current_dir(root()))?;

    let outside = std::env::temp_dir().join(format!("cepstra-node-{}", std::process::id()));
    let outside = fresh_folder(outside)?;
    let bytes = install_packed(&web.join("package"), &outside)?;
    println!("the packed package has {} kB", bytes.div_ceil(1000));
    ensure!(bytes <= MOST_BYTES, "it may have at most {} kB", MOST_BYTES / 1000);
    copy_files(&root().join("crates/web/tests"), &outside.join("test"))?;
    fs::copy(sample(), outside.join("talk.wav"))?;
    run(Command::new("node").args(["--test", "--test-reporter=spec"]).current_dir(&outside))?;
    run_examples_in(&outside, root())?;
    check_fixtures(&outside)?;
    Ok(fs::remove_dir_all(outside)?)
}

/// Runs the examples in a checkout's manual with today's package.
pub fn run_examples(checkout: &Path) -> Result<()> {
    let project = scratch("node-manual")?;
    install_packed(&build()?.join("package"), &project)?;
    fs::copy(sample(), project.join("talk.wav"))?;
    run_examples_in(&project, checkout)
}

fn run_examples_in(project: &Path, checkout: &Path) -> Result<()> {
    let pages = ["README.md", "docs/javascript.md", "crates/web/package/README.md"];
    for example in examples(checkout, &pages, "js")? {
        fs::write(project.join("manual.js"), example)?;
        output_of(Command::new("node").arg("manual.js").current_dir(project))?;
    }
    Ok(())
}

/// The cases of `regress`, in the package's one precision and with the same bounds.
fn check_fixtures(folder: &Path) -> Result<()> {
    let cases = index::read(&root().join("xtask/fixtures"), &[])?;
    let mut rates = Vec::new();
    for (i, case) in cases.iter().enumerate() {
        let audio = cepstra_io::load::<f32>(&case.audio)?;
        fs::write(folder.join(format!("{i}.toml")), case.config.to_toml())?;
        write_floats(&folder.join(format!("{i}.samples")), audio.samples)?;
        rates.push(audio.sample_rate.to_string());
    }
    fs::copy(root().join("xtask/web/fixtures.js"), folder.join("fixtures.js"))?;
    let lengths =
        output_of(Command::new("node").arg("fixtures.js").args(rates).current_dir(folder))?;
    ensure!(lengths.lines().count() == cases.len(), "Node did not run every case");
    for (i, (case, len)) in cases.iter().zip(lengths.lines()).enumerate() {
        let ours =
            Features::new(read_floats(&folder.join(format!("{i}.features")))?, len.parse()?)?;
        judge(case, &ours).with_context(|| case.label())?;
    }
    println!("all {} fixtures pass in Node", cases.len());
    Ok(())
}

fn judge(case: &Case, ours: &Features<f32>) -> Result<()> {
    let outcome = case.judge(ours, "simd128")?;
    ensure!(outcome.passes(), "{}, beyond {:e}", outcome.difference, outcome.bound);
    Ok(())
}

pub fn check_page() -> Result<()> {
    let demo = build()?.join("demo");
    let folder = scratch("page")?;
    run(Command::new("node")
        .args(["--test-reporter=spec", "page.test.js"])
        .env("CEPSTRA_COMMAND", build_command()?)
        .env("CEPSTRA_DEMO", demo)
        .env("CEPSTRA_SCRATCH", &folder)
        .current_dir(with_packages("xtask/web")?))?;
    println!("the screenshots are in {}", folder.display());
    Ok(())
}

pub fn race(speech: &[PathBuf]) -> Result<()> {
    let package = build()?.join("package/index.js");
    let mut samples = Vec::new();
    for recording in speech {
        samples.extend(cepstra_io::load::<f32>(recording)?.samples);
    }
    let clip = scratch("race")?.join("speech.f32");
    write_floats(&clip, samples.into_iter().cycle().take(30 * 16_000))?;
    let peers = with_packages("xtask/web/peers")?;
    run(Command::new("node").arg("race.js").arg(package).arg(clip).current_dir(peers))
}
