// The features of the microphone's last few seconds.

import { joined } from "./arrays.js";
import { LIVE_SECONDS } from "./shapes.js";
import { advanced, emptyView, extractorFor } from "./views.js";

/** @import { Extractor, Stream } from "./cepstra/index.js" */
/** @import { View } from "./shapes.js" */
/** @typedef {{ extractor: Extractor, stream: Stream | undefined, view: View }} Follower */

export class Live {
  #rate;
  #recent = new Float32Array();
  /** The time of the first of the recent samples. It is whole seconds, so frames keep their places. */
  #start = 0;
  /** @type {Map<string, Follower>} */
  #followers = new Map();

  /** @param {number} rate */
  constructor(rate) {
    this.#rate = rate;
  }

  /**
   * @param {Float32Array} samples
   * @param {string[]} presets
   * @returns {View[]} One for each preset.
   */
  hear(samples, presets) {
    const all = joined([this.#recent, samples]);
    const dropped = Math.max(0, Math.floor(all.length / this.#rate) - LIVE_SECONDS);
    this.#recent = all.subarray(dropped * this.#rate);
    this.#start += dropped;
    this.keepOnly(presets);
    return presets.map((preset) => {
      const known = this.#followers.get(preset);
      const follower = known ?? this.#follow(preset);
      const { extractor, stream, view } = follower;
      if (!stream) {
        // What needs a whole clip, or ends after a fixed time, takes the recent samples for one.
        return { ...view, ...extractor.extract(this.#recent), start: this.#start + view.start };
      }
      follower.view = advanced(view, stream.push(known ? samples : this.#recent), LIVE_SECONDS);
      return follower.view;
    });
  }

  /** @param {string[]} presets */
  keepOnly(presets) {
    for (const [preset, { extractor, stream }] of this.#followers) {
      if (!presets.includes(preset)) {
        stream?.free();
        extractor.free();
        this.#followers.delete(preset);
      }
    }
  }

  /**
   * @param {string} preset
   * @returns {Follower}
   */
  #follow(preset) {
    const extractor = extractorFor(preset, this.#rate, true);
    const isEndless = !extractor.needsWholeClip && !Number.isFinite(extractor.longestSeconds);
    const stream = isEndless ? extractor.stream() : undefined;
    const view = emptyView(extractor);
    view.start += stream ? this.#start : 0;
    const follower = { extractor, stream, view };
    this.#followers.set(preset, follower);
    return follower;
  }
}
