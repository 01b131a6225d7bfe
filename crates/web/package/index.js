// The package's entry. `types.d.ts` describes all that it exports.

import { engine } from "./engine.js";

export { init as default } from "./engine.js";
export { Extractor } from "./extractor.js";
export { resample } from "./resample.js";

/** @type {typeof import("./types.js").presets} */
export function presets() {
  return engine()
    .native.presets()
    .split("\n")
    .map((line) => {
      const [name, family, summary] = line.split("\t");
      return { name, family, summary };
    });
}

/** @type {typeof import("./types.js").version} */
export function version() {
  return engine().native.version();
}

/** @type {typeof import("./types.js").instructionSet} */
export function instructionSet() {
  return engine().native.instructionSet();
}
