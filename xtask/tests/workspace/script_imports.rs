//! Which Python or JavaScript files import which.

use std::fs;
use std::path::{Path, PathBuf};

use crate::imports::Imports;

/// The imports among the Python or JavaScript files of one folder.
pub fn of_folder(folder: &Path, extension: &str) -> Imports {
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = files.filter(|file| file.extension().is_some_and(|own| own == extension));
    let imports = |file: PathBuf| {
        let text = fs::read_to_string(&file).unwrap();
        let names = text.lines().flat_map(imported_names);
        let others = names.map(|name| folder.join(name).with_extension(extension));
        (file, others.filter(|other| other.exists()).collect())
    };
    files.map(imports).collect()
}

fn imported_names(line: &str) -> Vec<&str> {
    if let Some(names) = line.trim_start().strip_prefix("from . import ") {
        return names.split(", ").collect();
    }
    let rest = line.split_once("from \"./").or(line.split_once("from .")).map(|(_, rest)| rest);
    rest.and_then(|rest| rest.split([' ', '"']).next()).into_iter().collect()
}
