//! Libraries name options in a way that each face can spell.

use std::fs;

use cepstra_io::FrontEndOptions;
use cepstra_options::Declared;
use walkdir::WalkDir;

use crate::root;

/// The lines of code of the libraries that take options, but for the readers of other tools' flags.
fn lines() -> Vec<String> {
    let crates = ["files", "audio", "lists", "io", "corpus", "experiment", "report"];
    let files =
        crates.iter().flat_map(|name| WalkDir::new(root().join(format!("crates/{name}/src"))));
    let paths = files.map(|file| file.unwrap().into_path());
    let texts = paths.filter(|path| path.is_file() && !path.ends_with("toolkits/kaldi.rs"));
    let text: String = texts.map(|path| fs::read_to_string(path).unwrap()).collect();
    text.lines().map(str::trim).filter(|line| !line.starts_with("//")).map(String::from).collect()
}

#[test]
fn no_library_names_a_flag() {
    let has_flag = |line: &&String| {
        line.split("--").skip(1).any(|rest| rest.starts_with(|c: char| c.is_ascii_lowercase()))
    };
    assert_eq!(lines().iter().find(has_flag), None);
}

#[test]
fn every_option_that_a_message_names_is_declared() {
    let all = [
        FrontEndOptions::default().declarations(),
        cepstra_corpus::Options::default().declarations(),
        cepstra_experiment::Options::default().declarations(),
    ];
    // `match` and `plot` pass these two as arguments.
    let known = Vec::from_iter(all.iter().flatten().map(|own| own.name).chain(["key", "time"]));
    let text = lines().concat();
    let named = text.split("`Options::").skip(1).filter_map(|rest| rest.split(['`', ' ']).next());
    let named = Vec::from_iter(named);
    assert!(named.contains(&"time_unit"));
    assert_eq!(named.iter().find(|name| !known.contains(name)), None);
}
