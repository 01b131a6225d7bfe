//! The WebAssembly part of the npm package. Only the scripts in `package` call it.

mod extractor;
mod resampler;
mod stream;

use cepstra_features::{Isa, Preset};
use wasm_bindgen::prelude::wasm_bindgen;

/// The version of cepstra.
#[wasm_bindgen]
pub fn version() -> String {
    env!("CARGO_PKG_VERSION").into()
}

/// The instruction set that the kernels run on.
#[wasm_bindgen(js_name = instructionSet)]
pub fn instruction_set() -> String {
    Isa::best().name().into()
}

/// A line for each preset: its name, family and summary, with tabs between them.
#[wasm_bindgen]
pub fn presets() -> String {
    let line = |preset: &Preset| [preset.name(), preset.family(), preset.summary()].join("\t");
    Preset::ALL.iter().map(line).collect::<Vec<_>>().join("\n")
}
