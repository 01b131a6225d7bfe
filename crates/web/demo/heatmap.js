// Features as colours: time across, and the first value at the bottom.

/** @import { Span, View } from "./shapes.js" */

const RISING = shades([0x090a12, 0x251a55, 0x6d2a80, 0xb9407f, 0xee6a4a, 0xffb454, 0xfff6d6]);
const AROUND_ZERO = shades([0xc8f7ff, 0x3fb4d8, 0x1b4f7a, 0x10121f, 0x8a3b3a, 0xf0904a, 0xfff0c4]);

/**
 * @param {number[]} stops
 * @returns {Uint8ClampedArray[]} 256 colours that pass evenly through `stops`.
 */
function shades(stops) {
  return Array.from({ length: 256 }, (_, shade) => {
    const place = (shade / 256) * (stops.length - 1);
    const [low, high] = stops.slice(Math.floor(place));
    const mix = (/** @type {number} */ shift) =>
      ((low >> shift) & 255) * (1 - (place % 1)) + ((high >> shift) & 255) * (place % 1);
    return Uint8ClampedArray.of(mix(16), mix(8), mix(0), 255);
  });
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Span} span
 */
export function drawHeatmap(context, view, span) {
  const { width, height } = context.canvas;
  const first = Math.max(0, Math.floor((span.from - view.start) / view.step));
  const end = Math.min(view.frames, Math.ceil((span.to - view.start) / view.step) + 1);
  const columns = Math.min(end - first, width);
  if (columns <= 0) {
    return;
  }
  const rows = Array.from({ length: view.valuesPerFrame }, (_, value) => {
    const row = new Float32Array(columns);
    for (let column = 0; column < columns; column++) {
      const frame = first + Math.floor((column * (end - first)) / columns);
      row[column] = view.data[frame * view.valuesPerFrame + value];
    }
    return view.kind === "power" ? row.map((power) => Math.log(Math.max(power, 1e-12))) : row;
  });

  const isCepstra = view.kind === "cepstra";
  const colours = isCepstra ? AROUND_ZERO : RISING;
  const shared = isCepstra ? undefined : usualRange(rows);
  const image = new ImageData(columns, rows.length);
  rows.reverse().forEach((row, y) => {
    const [low, high] = shared ?? rangeAroundMean(row);
    const scale = 255 / (high - low || 1);
    for (let x = 0; x < columns; x++) {
      const shade = Math.min(255, Math.max(0, Math.round((row[x] - low) * scale)));
      image.data.set(colours[shade], 4 * (y * columns + x));
    }
  });

  const picture = new OffscreenCanvas(columns, rows.length);
  picture.getContext("2d")?.putImageData(image, 0, 0);
  const perSecond = width / (span.to - span.from);
  const left = (view.start + (first - 0.5) * view.step - span.from) * perSecond;
  context.imageSmoothingEnabled = !isCepstra;
  context.drawImage(picture, left, 0, (end - first) * view.step * perSecond, height);
}

/**
 * The range of all but the extremes, from a sample of the values.
 *
 * @param {Float32Array[]} rows
 * @returns {[number, number]}
 */
function usualRange(rows) {
  const sample = rows.flatMap((row, y) => [...row.filter((_, x) => (x + y) % 7 === 0)]);
  const sorted = Float32Array.from(sample).sort();
  return [sorted[Math.floor(0.05 * sorted.length)], sorted[Math.floor(0.998 * sorted.length)]];
}

/**
 * Cepstra differ in size a hundredfold, so each has a range of its own.
 *
 * @param {Float32Array} row
 * @returns {[number, number]}
 */
function rangeAroundMean(row) {
  const mean = row.reduce((sum, value) => sum + value, 0) / row.length;
  const variance = row.reduce((sum, value) => sum + (value - mean) ** 2, 0) / row.length;
  const reach = 2.6 * Math.sqrt(variance) || 1;
  return [mean - reach, mean + reach];
}
