// One preset's card.

import { find } from "./dom.js";
import { download, npyOf } from "./downloads.js";
import { drawHeatmap } from "./heatmap.js";
import { brief, drawTracks } from "./lines.js";
import { moveCursor, Plot } from "./plot.js";

/** @import { Preset } from "./cepstra/index.js" */
/** @import { Clip, Span, View } from "./shapes.js" */

export class Panel {
  #preset;
  #card;
  #plot;
  /** @type {{ view: View, span: Span } | undefined} */
  #shown;

  /**
   * @param {Preset} preset
   * @param {() => void} onRemove
   */
  constructor({ name, summary }, onRemove) {
    const template = find("#panel", HTMLTemplateElement).content;
    this.#preset = name;
    this.#card = find("article", HTMLElement, document.importNode(template, true));
    this.#card.dataset.preset = name;
    this.#part("h2").textContent = name;
    this.#part(".summary").textContent = summary;
    this.#part(".summary").title = summary;
    this.#part("canvas").ariaLabel = `The features of ${name} over time`;
    this.#part(".remove").ariaLabel = `Remove ${name}`;
    this.#part(".remove").onclick = () => {
      this.#card.remove();
      onRemove();
    };
    find("#panels", HTMLElement).append(this.#card);
    this.#plot = new Plot(this.#card, (place) => {
      moveCursor(place?.across);
      this.#part(".readout").textContent = place ? this.#valueAt(place) : "";
    });
  }

  reveal() {
    this.#card.scrollIntoView({ block: "nearest" });
  }

  /**
   * Shows no features.
   *
   * @param {string} facts
   * @param {string} note
   */
  clear(facts, note = "") {
    this.#shown = undefined;
    this.#plot.show({ from: 0, to: 0 }, () => {});
    this.#describe(facts, note);
  }

  /**
   * @param {View} view
   * @param {Span} span
   */
  showLive(view, span) {
    this.#draw(view, span);
    this.#describe(`${view.valuesPerFrame} values · ${view.analysisRate / 1000} kHz · live`, "");
  }

  /**
   * @param {View} view
   * @param {Clip} clip
   * @param {number} milliseconds
   */
  showClip(view, clip, milliseconds) {
    const seconds = clip.samples.length / clip.rate;
    this.#draw(view, { from: 0, to: seconds });
    const resampled = view.analysisRate === clip.rate ? "" : "resampled to ";
    const facts = [
      `${view.frames} frames × ${view.valuesPerFrame}`,
      `${resampled}${view.analysisRate / 1000} kHz`,
      `${milliseconds.toFixed(1)} ms`,
    ];
    const stem = clip.name.replace(/\.\w{1,5}$/, "");
    const save = () => download(npyOf(view), `${stem}.${this.#preset}.npy`);
    this.#describe(facts.join(" · "), noteOn(view, seconds), save);
  }

  /**
   * @param {View} view
   * @param {Span} span
   */
  #draw(view, span) {
    const draw = view.kind === "tracks" ? drawTracks : drawHeatmap;
    this.#shown = { view, span };
    this.#plot.show(span, (context) => draw(context, view, span));
  }

  /**
   * @param {string} facts
   * @param {string} note
   * @param {() => void} [save]
   */
  #describe(facts, note, save) {
    this.#part(".facts").textContent = facts;
    this.#part(".note").textContent = note;
    const button = find(".download", HTMLButtonElement, this.#card);
    button.disabled = !save;
    button.onclick = save ?? null;
  }

  /**
   * @param {{ across: number, down: number }} place
   * @returns {string}
   */
  #valueAt({ across, down }) {
    if (!this.#shown) {
      return "";
    }
    const { view, span } = this.#shown;
    const frame = Math.round((span.from + across * (span.to - span.from) - view.start) / view.step);
    const value = Math.floor((view.kind === "tracks" ? down : 1 - down) * view.valuesPerFrame);
    if (frame < 0 || frame >= view.frames || !view.names[value]) {
      return "";
    }
    const seconds = (view.start + frame * view.step).toFixed(2);
    return `${seconds} s · ${view.names[value]} = ${brief(view.data[frame * view.valuesPerFrame + value])}`;
  }

  /**
   * @param {string} selector
   * @returns {HTMLElement}
   */
  #part(selector) {
    return find(selector, HTMLElement, this.#card);
  }
}

/**
 * @param {View} view
 * @param {number} seconds The recording's length.
 * @returns {string}
 */
function noteOn({ frames, longestSeconds }, seconds) {
  if (seconds > longestSeconds) {
    return `This front-end takes only the first ${brief(longestSeconds)} s.`;
  }
  return frames > 0 ? "" : "The recording is shorter than one frame.";
}
