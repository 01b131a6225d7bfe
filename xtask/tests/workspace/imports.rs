//! Which Rust files import which.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};
use syn::{UseTree, Visibility};

pub type Imports = BTreeMap<PathBuf, BTreeSet<PathBuf>>;
type Names = Vec<String>;
type Modules = BTreeMap<Names, Module>;

/// A file without its unit tests. What stands in a macro's body or arguments is not seen.
#[derive(Default)]
struct Module {
    file: PathBuf,
    children: Names,
    /// The path behind each name that a `use` brings in.
    bindings: BTreeMap<String, Names>,
    /// The paths in its code and in its private `use`s. A re-export alone is no import.
    paths: Vec<Names>,
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.children.extend(item.content.is_none().then(|| item.ident.to_string()));
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        for (name, path) in leaves(&item.tree, &[]) {
            self.paths.extend(matches!(item.vis, Visibility::Inherited).then(|| path.clone()));
            self.bindings.insert(name, path);
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|part| part.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_visibility(&mut self, _: &Visibility) {}
}

/// Each name that `tree` brings in, with its whole path.
fn leaves(tree: &UseTree, start: &[String]) -> Vec<(String, Names)> {
    let to = |name: &syn::Ident| [start, &[name.to_string()]].concat();
    match tree {
        UseTree::Path(own) => leaves(&own.tree, &to(&own.ident)),
        UseTree::Group(own) => own.items.iter().flat_map(|tree| leaves(tree, start)).collect(),
        UseTree::Name(own) => vec![(own.ident.to_string(), to(&own.ident))],
        UseTree::Rename(own) => vec![(own.rename.to_string(), to(&own.ident))],
        UseTree::Glob(_) => vec![("*".into(), start.into())],
    }
}

/// The imports among the files of one crate. One through a re-export is of the item's own file.
pub fn of_crate(root_file: &Path) -> Imports {
    let mut modules = Modules::new();
    read_module(root_file, Names::new(), &mut modules);
    let imports = |(name, module): (&Names, &Module)| {
        // A single name is a variable, unless a `use` brought it in.
        let is_item = |path: &&Names| path.len() > 1 || module.bindings.contains_key(&path[0]);
        let paths = module.paths.iter().filter(is_item);
        let files = paths.map(|path| &modules[&definer(name, path, &modules)].file);
        (module.file.clone(), files.filter(|&file| *file != module.file).cloned().collect())
    };
    modules.iter().map(imports).collect()
}

fn read_module(file: &Path, name: Names, modules: &mut Modules) {
    let mut module = Module { file: file.into(), ..Module::default() };
    module.visit_file(&syn::parse_file(&fs::read_to_string(file).unwrap()).unwrap());
    let is_folder = ["lib.rs", "main.rs", "mod.rs"].iter().any(|name| file.ends_with(name));
    let folder = if is_folder { file.parent().unwrap().into() } else { file.with_extension("") };
    for child in module.children.clone() {
        let alone = folder.join(format!("{child}.rs"));
        let file = if alone.exists() { alone } else { folder.join(&child).join("mod.rs") };
        read_module(&file, [&name[..], &[child]].concat(), modules);
    }
    modules.insert(name, module);
}

/// The module that defines what `path` names in `module`. Another crate's item counts as its own.
fn definer(module: &[String], path: &[String], modules: &Modules) -> Names {
    let Some((first, rest)) = path.split_first() else { return module.into() };
    let Module { children, bindings, .. } = &modules[module];
    let is_child = children.contains(first);
    // `use anyhow::anyhow` must not lead back to itself.
    let binding = bindings.get(first).filter(|path| is_child || path[0] != *first);
    match (first.as_str(), binding) {
        ("crate", _) => definer(&[], rest, modules),
        ("super", _) => definer(&module[..module.len() - 1], rest, modules),
        ("self", _) => definer(module, rest, modules),
        _ if is_child && !rest.is_empty() => definer(&[module, &path[..1]].concat(), rest, modules),
        (_, Some(source)) => definer(module, &[source, rest].concat(), modules),
        _ if is_child => [module, path].concat(),
        _ => module.into(),
    }
}
