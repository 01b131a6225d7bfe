// All extraction happens here, so that the page stays smooth. `analyst.js` is the other end.

import init, { presets, version } from "./cepstra/index.js";
import { Live } from "./live.js";
import { emptyView, extractorFor } from "./views.js";

/** @import { Clip } from "./shapes.js" */

/** @type {Clip} */
let clip;
/** @type {Live} */
let live;

export const calls = {
  about: () => ({ presets: presets(), version: version() }),

  /** @param {Clip} next */
  load(next) {
    clip = next;
  },

  /** @param {string} preset */
  extract(preset) {
    const extractor = extractorFor(preset, clip.rate, clip.isFromMicrophone);
    try {
      const started = performance.now();
      const features = extractor.extract(clip.samples);
      const milliseconds = performance.now() - started;
      return { view: { ...emptyView(extractor), ...features }, milliseconds };
    } finally {
      extractor.free();
    }
  },

  /** @param {number} rate */
  listen(rate) {
    live?.keepOnly([]);
    live = new Live(rate);
  },

  /** @param {{ samples: Float32Array, presets: string[] }} news */
  hear: (news) => live.hear(news.samples, news.presets),
};

/** @param {MessageEvent<{ name: keyof typeof calls, argument: never }>} message */
self.onmessage = async ({ data, ports: [reply] }) => {
  try {
    await init();
    reply.postMessage({ result: calls[data.name](data.argument) });
  } catch (error) {
    reply.postMessage({ error });
  }
};
