// What is drawn as lines: a waveform, and features with few values, such as pitch.

/** @import { Span, View } from "./shapes.js" */

const COLOURS = ["#ffb454", "#3fb4d8", "#ee6a4a", "#b08cff", "#7ad9a0", "#f27fb4"];

/**
 * @param {CanvasRenderingContext2D} context
 * @param {{ samples: Float32Array, rate: number, start: number }} signal
 * @param {Span} span
 */
export function drawWaveform(context, { samples, rate, start }, span) {
  const { width, height } = context.canvas;
  const perColumn = ((span.to - span.from) * rate) / width;
  const extremes = Array.from({ length: width }, (_, x) => {
    const first = Math.floor((span.from - start) * rate + x * perColumn);
    let low = 0;
    let high = 0;
    for (let n = Math.max(0, first); n < Math.min(samples.length, first + perColumn); n++) {
      low = Math.min(low, samples[n]);
      high = Math.max(high, samples[n]);
    }
    return [low, high];
  });
  const scale = (0.46 * height) / Math.max(0.05, ...extremes.flat().map(Math.abs));
  context.fillStyle = "#8f9cf0";
  extremes.forEach(([low, high], x) => {
    context.fillRect(x, height / 2 - high * scale, 1, Math.max(1, (high - low) * scale));
  });
}

/**
 * Each value has a lane of its own, the first at the top, with its name and range.
 *
 * @param {CanvasRenderingContext2D} context
 * @param {View} view
 * @param {Span} span
 */
export function drawTracks(context, view, span) {
  const { width, height } = context.canvas;
  const lane = height / view.valuesPerFrame;
  const margin = Math.min(lane / 5, 18 * devicePixelRatio);
  const stride = Math.ceil(view.frames / (4 * width));
  context.lineWidth = 1.6 * devicePixelRatio;
  context.lineJoin = "round";
  context.font = `${11 * devicePixelRatio}px ui-monospace, monospace`;
  view.names.forEach((name, value) => {
    /** @type {number[]} */
    const track = [];
    for (let frame = 0; frame < view.frames; frame += stride) {
      const level = view.data[frame * view.valuesPerFrame + value];
      // An F0 of 0 means that there is none.
      track.push(name === "f0" && level === 0 ? Number.NaN : level);
    }
    const known = track.filter(Number.isFinite);
    const low = Math.min(...known);
    const high = Math.max(...known);
    context.beginPath();
    track.forEach((level, i) => {
      const x = ((view.start + i * stride * view.step - span.from) / (span.to - span.from)) * width;
      const y =
        lane * (value + 1) -
        margin / 2 -
        ((level - low) / (high - low || 1)) * (lane - 1.5 * margin);
      if (Number.isFinite(track[i - 1])) {
        context.lineTo(x, y);
      } else {
        context.moveTo(x, y);
      }
    });
    context.strokeStyle = COLOURS[value % COLOURS.length];
    context.stroke();
    const range = known.length ? `  ${brief(low)} to ${brief(high)}` : "";
    drawLabel(context, name + range, lane * value);
  });
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {string} text
 * @param {number} top
 */
function drawLabel(context, text, top) {
  const unit = devicePixelRatio;
  context.fillStyle = "#090a12cc";
  context.fillRect(0, top + 2 * unit, context.measureText(text).width + 12 * unit, 15 * unit);
  context.fillStyle = "#eceef6";
  context.fillText(text, 6 * unit, top + 13 * unit);
}

/**
 * @param {number} value
 * @returns {string} Three significant digits.
 */
export function brief(value) {
  return String(Number(value.toPrecision(3)));
}
