// Extractors for the page, and their features as views.

import { joined } from "./arrays.js";
import { Extractor } from "./cepstra/index.js";

/** @import { Features } from "./cepstra/index.js" */
/** @import { View } from "./shapes.js" */

/** @type {Record<string, View["kind"]>} */
const KINDS = { "log-bands": "log-bands", bands: "power", spectrum: "power", cepstra: "cepstra" };

/**
 * A file is analysed as the command would. A microphone's rate is an accident of the device, so
 * there a preset runs at 16 kHz unless it has a rate of its own.
 *
 * @param {string} preset
 * @param {number} rate
 * @param {boolean} isFromMicrophone
 * @returns {Extractor}
 */
export function extractorFor(preset, rate, isFromMicrophone) {
  if (!isFromMicrophone) {
    return new Extractor(preset, rate);
  }
  const usual = new Extractor(preset, 16000);
  const changes = { "signal.sample_rate": usual.analysisRate };
  usual.free();
  return new Extractor(preset, rate, changes);
}

/**
 * @param {Extractor} extractor
 * @returns {View} A view with no frames yet.
 */
export function emptyView(extractor) {
  const output = /^output = "(.*)"/m.exec(extractor.toToml())?.[1] ?? "";
  return {
    data: new Float32Array(),
    frames: 0,
    valuesPerFrame: extractor.valuesPerFrame,
    start: extractor.frameTime(0),
    step: extractor.frameTime(1) - extractor.frameTime(0),
    kind: KINDS[output] ?? "tracks",
    names: extractor.columnNames,
    longestSeconds: extractor.longestSeconds,
    analysisRate: extractor.analysisRate,
  };
}

/**
 * @param {View} view
 * @param {Features} features
 * @param {number} seconds How long a stretch to keep.
 * @returns {View} `view` with `features` after its frames, less the oldest.
 */
export function advanced(view, features, seconds) {
  const all = joined([view.data, features.data]);
  const frames = view.frames + features.frames;
  const dropped = Math.max(0, frames - Math.ceil(seconds / view.step));
  return {
    ...view,
    data: all.subarray(dropped * view.valuesPerFrame),
    frames: frames - dropped,
    start: view.start + dropped * view.step,
  };
}
