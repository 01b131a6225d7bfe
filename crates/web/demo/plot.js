// A canvas over a time axis, which is drawn again when its size changes.

import { find } from "./dom.js";

/** @import { Span } from "./shapes.js" */

const TICKS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600];
const LABEL_PIXELS = 44;

export class Plot {
  #canvas;
  #axis;
  /** @type {Span} */
  #span = { from: 0, to: 0 };
  /** @type {(context: CanvasRenderingContext2D) => void} */
  #paint = () => {};

  /**
   * @param {Element} card
   * @param {(place: { across: number, down: number } | undefined) => void} onPoint Is told where
   * the pointer is, in shares of the canvas.
   */
  constructor(card, onPoint) {
    const canvas = find("canvas", HTMLCanvasElement, card);
    this.#canvas = canvas;
    this.#axis = find(".axis", HTMLElement, card);
    new ResizeObserver(() => this.#draw()).observe(canvas);
    canvas.onpointermove = ({ offsetX, offsetY }) =>
      onPoint({ across: offsetX / canvas.clientWidth, down: offsetY / canvas.clientHeight });
    canvas.onpointerleave = () => onPoint(undefined);
  }

  /**
   * @param {Span} span
   * @param {(context: CanvasRenderingContext2D) => void} paint
   */
  show(span, paint) {
    this.#span = span;
    this.#paint = paint;
    this.#draw();
  }

  #draw() {
    const canvas = this.#canvas;
    // Setting the size also clears it.
    canvas.width = Math.round(canvas.clientWidth * devicePixelRatio);
    canvas.height = Math.round(canvas.clientHeight * devicePixelRatio);
    const context = canvas.getContext("2d");
    const isEmpty = !context || canvas.width === 0 || this.#span.to <= this.#span.from;
    this.#axis.replaceChildren(...(isEmpty ? [] : this.#ticks()));
    if (!isEmpty) {
      this.#paint(context);
    }
  }

  /** @returns {HTMLElement[]} */
  #ticks() {
    const { from, to } = this.#span;
    const perPixel = (to - from) / this.#canvas.clientWidth;
    const gap = TICKS.find((tick) => tick >= 1.6 * LABEL_PIXELS * perPixel) ?? 7200;
    const ticks = [];
    for (let i = Math.ceil(from / gap); i * gap < to - LABEL_PIXELS * perPixel; i++) {
      const tick = document.createElement("span");
      tick.style.left = `${(100 * (i * gap - from)) / (to - from)}%`;
      tick.textContent = gap < 60 ? `${Number((i * gap).toFixed(2))} s` : `${(i * gap) / 60} min`;
      ticks.push(tick);
    }
    return ticks;
  }
}

/**
 * Puts a line across every plot.
 *
 * @param {number | undefined} share How far across, or nothing to hide it.
 */
export function moveCursor(share) {
  document.body.style.setProperty("--cursor", `${100 * (share ?? -1)}%`);
}
