//! No source files import each other in a circle.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use crate::imports::{self, Imports};
use crate::{root, script_imports};

/// Each import from which further imports lead back to the importer.
fn circular(imports: &Imports) -> Vec<String> {
    let leads_to = |from: &PathBuf, goal: &PathBuf| {
        let mut seen = BTreeSet::new();
        let mut waiting = vec![from];
        while let Some(file) = waiting.pop() {
            waiting.extend(imports[file].iter().filter(|next| seen.insert(*next)));
        }
        seen.contains(goal)
    };
    let short = |file: &Path| file.strip_prefix(root()).unwrap_or(file).display().to_string();
    let pairs = imports.iter().flat_map(|(file, all)| all.iter().map(move |other| (file, other)));
    pairs
        .filter(|(file, other)| leads_to(other, file))
        .map(|(file, other)| format!("{} → {}", short(file), short(other)))
        .collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let crates = fs::read_dir(root().join("crates")).unwrap();
    let roots = crates.map(|entry| entry.unwrap().path().join("src/lib.rs"));
    let roots = roots.chain(["xtask/src/main.rs", "testkit/src/lib.rs"].map(|f| root().join(f)));
    let mut all: Vec<Imports> = roots.map(|file| imports::of_crate(&file)).collect();
    for folder in ["clients", "experiments", "matches", "peers", "reference"] {
        all.push(script_imports::of_folder(&root().join("xtask").join(folder), "py"));
    }
    all.push(script_imports::of_folder(&root().join("crates/python/python/cepstra"), "py"));
    for folder in ["demo", "package"] {
        all.push(script_imports::of_folder(&root().join("crates/web").join(folder), "js"));
    }
    let found: Vec<String> = all.iter().flat_map(circular).collect();
    assert!(found.is_empty(), "these imports lie on a circle:\n{}", found.join("\n"));
}

#[test]
fn a_circle_is_seen_through_a_re_export_and_in_scripts() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("lib.rs", "mod a;\nmod b;\nmod c;\npub use a::A;\npub use b::{B, Other};\n"),
        ("a.rs", "//! A.\nuse crate::{B, c::{self, C as D}};\npub struct A;\n"),
        ("b.rs", "pub struct B(super::A);\n"),
        ("c.rs", "// Not crate::A.\npub struct C;\n"),
        ("a.py", "from .b import B\n"),
        ("b.py", "from . import a, c\n"),
        ("c.py", ""),
        ("a.js", "import {\n  b,\n} from \"./b.js\";\n"),
        ("b.js", "import { a } from \"./a.js\";\n"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    assert_eq!(circular(&imports::of_crate(&folder.path().join("lib.rs"))).len(), 2);
    assert_eq!(circular(&script_imports::of_folder(folder.path(), "py")).len(), 2);
    assert_eq!(circular(&script_imports::of_folder(folder.path(), "js")).len(), 2);
}
