//! Writes a WebAssembly module's bindings into a folder: `native.js` and its types, `cepstra.wasm`
//! to ship, and `native_bg.wasm`, which is the same with its functions' names, for a profiler.

mod likeness;
mod order;

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let [_, module, folder] = &std::env::args_os().map(PathBuf::from).collect::<Vec<_>>()[..]
    else {
        bail!("usage: javascript MODULE FOLDER");
    };
    Bindgen::new()
        .input_path(module)
        .out_name("native")
        .no_modules(true)?
        .typescript(true)
        .generate(folder)?;

    // As a function, the script can make more than one instance of the module.
    let script = fs::read_to_string(folder.join("native.js"))?;
    let script = format!("export function bindings() {{\n{script}\nreturn wasm_bindgen;\n}}\n");
    fs::write(folder.join("native.js"), script)?;

    let named = fs::read(folder.join("native_bg.wasm"))?;
    Ok(fs::write(folder.join("cepstra.wasm"), order::by_likeness(&named)?)?)
}
