// Files for the user to keep. Browsers run on little-endian processors, as both formats need.

/** @import { Clip, View } from "./shapes.js" */

/**
 * @param {View} view
 * @returns {Blob} NumPy's format, version 1: frames × values, in `float32`.
 */
export function npyOf({ data, frames, valuesPerFrame }) {
  const fields = `{'descr': '<f4', 'fortran_order': False, 'shape': (${frames}, ${valuesPerFrame}), }`;
  // With the ten bytes before it, the header fills 128.
  const header = `${fields.padEnd(117)}\n`;
  return new Blob([
    Uint8Array.of(0x93),
    "NUMPY",
    Uint8Array.of(1, 0, header.length, 0),
    header,
    data,
  ]);
}

/**
 * @param {Clip} clip
 * @returns {Blob} A WAV file of floats, so that it holds the very samples that were analysed.
 */
export function wavOf({ samples, rate }) {
  const FLOAT = 3;
  const bytes = samples.byteLength;
  const format = [
    Uint16Array.of(FLOAT, 1),
    Uint32Array.of(rate, 4 * rate),
    Uint16Array.of(4, 32, 0),
  ];
  return new Blob([
    ...["RIFF", Uint32Array.of(38 + bytes), "WAVE"],
    ...["fmt ", Uint32Array.of(18), ...format],
    ...["data", Uint32Array.of(bytes), samples],
  ]);
}

/**
 * @param {Blob} content
 * @param {string} name
 */
export function download(content, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
