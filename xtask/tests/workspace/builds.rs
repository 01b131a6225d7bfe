//! Cargo builds a crate again for each set of features, which here costs minutes.

use std::collections::BTreeSet;
use std::process::Command;

use crate::root;

/// Each package of a build, with its features.
fn packages(selection: &str) -> BTreeSet<String> {
    let tree = "tree --offline --prefix=none --format={p}:{f}";
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(tree.split(' ')).args(selection.split(' ')).current_dir(root());
    let output = cargo.output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let text = String::from_utf8(output.stdout).unwrap();
    text.lines()
        .filter(|line| !line.is_empty())
        .map(|line| line.trim_end_matches(" (*)").into())
        .collect()
}

#[track_caller]
fn assert_within(part: &str, whole: &str, except: &[&str]) {
    let is_excepted = |line: &String| except.iter().any(|name| line.starts_with(name));
    let others = &packages(part) - &packages(whole);
    let others: Vec<String> = others.into_iter().filter(|line| !is_excepted(line)).collect();
    assert!(others.is_empty(), "these would be built twice; see xtask/Cargo.toml: {others:#?}");
}

#[test]
fn the_xtask_needs_nothing_that_the_tests_have_not_built() {
    assert_within("--package=xtask --edges=no-dev", "--workspace", &[]);
}

#[test]
fn the_command_and_the_c_library_share_the_wheels_build() {
    for package in ["cepstra-cli", "cepstra-c"] {
        let part = format!("-p {package} -p xtask --no-default-features --edges=no-dev");
        let own = ["xtask ", "cepstra-testkit ", "cepstra-c ", "cepstra-embed ", "hound "];
        assert_within(&part, "--package=cepstra-python --edges=no-dev", &own);
    }
}
