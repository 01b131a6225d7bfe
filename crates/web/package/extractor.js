import { checkOptions, classOf, wholeNumber } from "./arguments.js";
import { allocating, engine } from "./engine.js";
import { Stream } from "./stream.js";

/** @import * as Types from "./types.js" */

/** The module allows fewer. This keeps a longer text from being copied into its memory at all. */
const MOST_CHARACTERS = 1 << 25;

/** @implements {Types.Extractor} */
export class Extractor {
  /** @type {wasm_bindgen.Extractor | undefined} */
  #native;
  #memory;
  #sampleRate;
  /** @type {Stream | undefined} Whole clips pass through this. */
  #clips;

  /**
   * @param {string} presetOrConfig
   * @param {number} sampleRate
   * @param {Types.Changes} changes
   */
  constructor(presetOrConfig, sampleRate, changes = {}) {
    const text = checkedText(presetOrConfig);
    const words = keysAndValues(changes);
    this.#sampleRate = wholeNumber("sampleRate", sampleRate);
    const { native, memory } = engine();
    this.#native = allocating(() => new native.Extractor(text, words, sampleRate));
    this.#memory = memory;
  }

  get sampleRate() {
    return this.#sampleRate;
  }

  get analysisRate() {
    return this.#live().analysisRate();
  }

  get valuesPerFrame() {
    return this.#live().valuesPerFrame();
  }

  get columnNames() {
    return this.#live().columnNames();
  }

  get needsWholeClip() {
    return allocating(() => this.#live().needsWholeClip());
  }

  get longestSeconds() {
    return this.#live().longestSeconds();
  }

  get notes() {
    return this.#live().notes();
  }

  /** @type {Types.Extractor["extract"]} */
  extract(samples) {
    this.#clips ??= this.stream({ buffered: true });
    return Stream.extract(this.#clips, samples);
  }

  /**
   * @param {Types.StreamOptions} options
   * @returns {Stream}
   */
  stream(options = {}) {
    checkOptions(options, ["sampleRate", "buffered"]);
    const rate = wholeNumber("sampleRate", options.sampleRate ?? this.#sampleRate);
    const native = allocating(() => this.#live().stream(rate, Boolean(options.buffered)));
    return new Stream(native, this.#memory, this.valuesPerFrame);
  }

  /** @type {Types.Extractor["frameCount"]} */
  frameCount(samples) {
    return this.#live().frameCount(wholeNumber("samples", samples));
  }

  /** @type {Types.Extractor["frameTime"]} */
  frameTime(frame) {
    return this.#live().frameTime(wholeNumber("frame", frame));
  }

  /** @type {Types.Extractor["toToml"]} */
  toToml() {
    return this.#live().toToml();
  }

  /** @type {Types.Extractor["free"]} */
  free() {
    this.#clips?.free();
    this.#clips = undefined;
    this.#native?.free();
    this.#native = undefined;
  }

  /** @returns {wasm_bindgen.Extractor} */
  #live() {
    if (!this.#native) {
      throw new Error("this extractor has been freed");
    }
    return this.#native;
  }
}

/**
 * @param {string} text
 * @returns {string}
 */
function checkedText(text) {
  if (typeof text !== "string") {
    throw new TypeError(
      `the first argument must be a preset's name or a configuration's text, and is ${classOf(text)}`,
    );
  }
  if (text.length > MOST_CHARACTERS) {
    throw new RangeError(`the configuration is too large: it has ${text.length} characters`);
  }
  // Half a surrogate pair has no UTF-8, and would silently become U+FFFD.
  if (/\p{Surrogate}/u.test(text)) {
    throw new TypeError("the configuration is not valid Unicode: it has half a surrogate pair");
  }
  return text;
}

/**
 * Keys and values in turn. JSON writes numbers, strings and lists as TOML does.
 *
 * @param {Types.Changes} changes
 * @returns {string[]}
 */
function keysAndValues(changes) {
  if (classOf(changes) !== "Object") {
    throw new TypeError('changes must be an object such as { "bank.count": 40 }');
  }
  return Object.entries(changes).flatMap(([key, value]) => {
    if (!["String", "Number", "Boolean", "Array"].includes(classOf(value))) {
      throw new TypeError(`\`${key}\` is ${classOf(value)}; write changes as { "bank.count": 40 }`);
    }
    return [key, checkedText(JSON.stringify(value))];
  });
}
