// Loads the WebAssembly module, and keeps one instance of it working.

import { bindings } from "./native.js";

/** @import { ModuleSource } from "./types.js" */
/** @typedef {{ native: ReturnType<typeof bindings>, memory: WebAssembly.Memory }} Engine */

/** @type {Promise<void> | undefined} */
let loading;
/** @type {WebAssembly.Module | undefined} */
let compiled;
/** @type {Engine | undefined} */
let current;

/** @type {typeof import("./types.js").default} */
export function init(source = new URL("./cepstra.wasm", import.meta.url)) {
  loading ??= compile(source).then(
    (module) => {
      compiled = module;
    },
    (error) => {
      loading = undefined;
      throw error;
    },
  );
  return loading;
}

/**
 * @param {ModuleSource | Promise<ModuleSource>} pending
 * @returns {Promise<WebAssembly.Module>}
 */
async function compile(pending) {
  const source = await pending;
  if (source instanceof WebAssembly.Module) {
    return source;
  }
  if (typeof source === "string" || source instanceof URL) {
    // Node cannot fetch a file. Asking for its module this way hides it from bundlers.
    const files = globalThis.process?.getBuiltinModule?.("node:fs/promises");
    const isFile = files && !/^(https?|data|blob):/.test(String(source));
    const path = String(source).startsWith("file:") ? new URL(source) : source;
    return compile(isFile ? files.readFile(path) : fetch(source));
  }
  if (source instanceof Response) {
    if (!source.ok) {
      throw new Error(`cannot load ${source.url}: status ${source.status}`);
    }
    // A server of single-page applications answers every unknown path with its page.
    if (source.headers.get("content-type")?.startsWith("text/html")) {
      throw new Error(
        `${source.url} is a web page; serve cepstra/cepstra.wasm, and pass its URL to \`init\``,
      );
    }
    return compile(source.arrayBuffer());
  }
  return WebAssembly.compile(/** @type {BufferSource} */ (source));
}

/** @returns {Engine} The instance that new objects are made in. */
export function engine() {
  if (!compiled) {
    throw new Error("cepstra is not loaded yet; call `await init()` first");
  }
  if (!current) {
    const native = bindings();
    current = { native, memory: native.initSync({ module: compiled }).memory };
  }
  return current;
}

/**
 * Runs work that allocates. Sizes that are allowed one by one can together exhaust an instance's
 * 4 GB, and it then stops short without freeing anything. So later objects get a new instance.
 *
 * @template T
 * @param {() => T} work
 * @returns {T}
 */
export function allocating(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof WebAssembly.RuntimeError)) {
      throw error;
    }
    current = undefined;
    throw new Error("the configuration is too large for WebAssembly's memory", { cause: error });
  }
}
