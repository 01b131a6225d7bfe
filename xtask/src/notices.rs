//! The licences that go with a package: ours, and those of the crates that it links.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use walkdir::WalkDir;

use crate::folders::root;
use crate::process::{cargo, output_of};

const OURS: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];
const THEIRS: &str = "NOTICES.txt";

/// `pip install` runs no xtask, so the wheel's files are committed, and serve every system.
const WHEEL_FOLDER: &str = "crates/python";
const WHEEL: [&str; 6] = [
    "--package=cepstra-python",
    "--target=x86_64-unknown-linux-gnu",
    "--target=aarch64-unknown-linux-gnu",
    "--target=x86_64-apple-darwin",
    "--target=aarch64-apple-darwin",
    "--target=x86_64-pc-windows-msvc",
];

const PREFACE: &str = "\
cepstra is under LICENSE-MIT or LICENSE-APACHE, at your option. This package also holds Rust's
standard library (MIT OR Apache-2.0) and the crates below, all unchanged. The source of each,
including any under the MPL, is in Cargo's public registry under its name and version.

Where a crate offers Apache-2.0, we take it under that licence, whose terms are in LICENSE-APACHE.
Other licences and notices follow the list. `cargo xtask` writes this file.
";

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Crate>,
}

#[derive(Deserialize)]
struct Crate {
    name: String,
    version: String,
    license: Option<String>,
    /// None for our own.
    source: Option<String>,
    manifest_path: PathBuf,
}

/// Puts the files in `folder`. `build` has Cargo's arguments that pick the package and its target.
pub fn write(folder: &Path, build: &[&str]) -> Result<()> {
    fs::create_dir_all(folder)?;
    files(build)?.iter().try_for_each(|(name, text)| Ok(fs::write(folder.join(name), text)?))
}

/// Fails unless `folder` has the files that [`write()`] gives.
pub fn check(folder: &Path, build: &[&str]) -> Result<()> {
    for (name, text) in files(build)? {
        let path = folder.join(name);
        let is_current = fs::read_to_string(&path).is_ok_and(|found| found == text);
        ensure!(is_current, "{} is missing or out of date", path.display());
    }
    Ok(())
}

pub fn write_the_wheels() -> Result<()> {
    write(&root().join(WHEEL_FOLDER), &WHEEL)
}

pub fn check_the_wheels() -> Result<()> {
    check(&root().join(WHEEL_FOLDER), &WHEEL).context("run `cargo xtask notices`")
}

fn files(build: &[&str]) -> Result<Vec<(&'static str, String)>> {
    let mut files = vec![(THEIRS, notices(&linked(build)?)?)];
    for name in OURS {
        files.push((name, fs::read_to_string(root().join(name))?));
    }
    Ok(files)
}

/// The outside crates in the first package of a build. Any others there only turn features on.
fn linked(build: &[&str]) -> Result<Vec<Crate>> {
    let tree = ["--locked", "--edges=normal,no-proc-macro", "--prefix=none"];
    let trees = output_of(cargo("tree").args(tree).args(build))?;
    // A package has one tree for each target, and these are set apart by empty lines.
    let first = trees.lines().next().context("`cargo tree` printed nothing")?;
    let names: BTreeSet<(&str, &str)> = (trees.split("\n\n"))
        .filter(|tree| tree.starts_with(first))
        .flat_map(str::lines)
        .filter_map(|line| line.trim_end_matches(" (*)").split_once(" v"))
        .collect();
    let metadata = output_of(cargo("metadata").args(["--locked", "--format-version=1"]))?;
    let mut crates = serde_json::from_str::<Metadata>(&metadata)?.packages;
    crates.retain(|own| own.source.is_some() && names.contains(&(&own.name, &own.version)));
    Ok(crates)
}

fn notices(crates: &[Crate]) -> Result<String> {
    let mut page = format!("{PREFACE}\n");
    // Texts that differ only in their spacing count as one.
    let mut texts = BTreeMap::<String, (BTreeSet<&str>, String)>::new();
    for Crate { name, version, license, manifest_path, .. } in crates {
        let license = license.as_deref().with_context(|| format!("{name} states no licence"))?;
        writeln!(page, "{name} {version}: {license}")?;
        let found = texts_in(&manifest_path.with_file_name(""), license);
        for text in found.with_context(|| format!("in {name} {version}"))? {
            let words = text.split_whitespace().collect();
            texts.entry(words).or_insert((BTreeSet::new(), text)).0.insert(name);
        }
    }
    for (names, text) in texts.into_values() {
        write!(page, "\n======== {}\n\n{text}\n", Vec::from_iter(names).join(", "))?;
    }
    Ok(page)
}

/// What must be passed on from a crate's folder. A font's licence may lie deep within it.
fn texts_in(folder: &Path, license: &str) -> Result<Vec<String>> {
    let choice = license.split(" AND ").find(|choice| choice.contains("Apache-2.0"));
    // LICENSE-APACHE stands for the files of all of these, such as LICENSE-MIT.
    let settled = choice.unwrap_or_default().to_uppercase();
    let settled: Vec<&str> = settled.split([' ', '/', '(', ')', '-']).collect();
    let mut texts = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name() {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        let mut words = name.split(['-', '.']);
        let kinds = ["LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE"];
        if entry.file_type().is_file()
            && words.next().is_some_and(|kind| kinds.contains(&kind))
            && words.next().is_none_or(|word| !settled.contains(&word))
        {
            let text = fs::read_to_string(entry.path())?.replace("\r\n", "\n");
            texts.push(without_apache_terms(&text).trim_matches('\n').into());
        }
    }
    ensure!(choice.is_some() || !texts.is_empty(), "there is no text of {license}");
    Ok(texts)
}

/// What a crate has added before or after the terms stays.
fn without_apache_terms(text: &str) -> String {
    let parts = text.split_once("TERMS AND CONDITIONS FOR USE, REPRODUCTION, AND DISTRIBUTION");
    match parts.zip(text.split_once("END OF TERMS AND CONDITIONS")) {
        Some(((before, _), (_, after))) => format!("{before}[See LICENSE-APACHE.]{after}"),
        None => text.into(),
    }
}
