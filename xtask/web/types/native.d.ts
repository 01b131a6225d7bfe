// The script that `wasm-bindgen` writes. Its classes are declared in `target/web/bindings`.
export function bindings(): typeof wasm_bindgen;
