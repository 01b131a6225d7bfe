import { areShorts, asSamples, pieces } from "./arguments.js";

/** @import * as Types from "./types.js" */

/** @implements {Types.Stream} */
export class Stream {
  /** @type {wasm_bindgen.Stream | undefined} */
  #native;
  #memory;
  #valuesPerFrame;

  /**
   * @param {wasm_bindgen.Stream} native
   * @param {WebAssembly.Memory} memory
   * @param {number} valuesPerFrame
   */
  constructor(native, memory, valuesPerFrame) {
    this.#native = native;
    this.#memory = memory;
    this.#valuesPerFrame = valuesPerFrame;
  }

  /**
   * The features of a whole clip, by way of a stream that has no other use.
   *
   * @param {Stream} stream
   * @param {Types.Samples} samples
   * @returns {Types.Features}
   */
  static extract(stream, samples) {
    stream.reset();
    stream.#take(asSamples(samples));
    return stream.finish();
  }

  /** @type {Types.Stream["push"]} */
  push(samples) {
    const all = asSamples(samples);
    if (!areShorts(all)) {
      // A refused sample in a later piece must not leave the earlier ones taken.
      for (const [piece, start] of pieces(all)) {
        this.#live().check(piece, start);
      }
    }
    this.#take(all);
    return this.#read();
  }

  /** @type {Types.Stream["finish"]} */
  finish() {
    this.#live().finish();
    return this.#read();
  }

  /** @type {Types.Stream["reset"]} */
  reset() {
    this.#live().reset();
  }

  /** @type {Types.Stream["free"]} */
  free() {
    this.#native?.free();
    this.#native = undefined;
  }

  /** @returns {wasm_bindgen.Stream} */
  #live() {
    if (!this.#native) {
      throw new Error("this stream has been freed");
    }
    return this.#native;
  }

  /** @param {Float32Array | Int16Array} samples */
  #take(samples) {
    for (const [piece] of pieces(samples)) {
      if (areShorts(piece)) {
        this.#live().pushShorts(piece);
      } else {
        this.#live().pushFloats(piece);
      }
    }
  }

  /** @returns {Types.Features} */
  #read() {
    const native = this.#live();
    const ready = new Float32Array(
      this.#memory.buffer,
      native.readyAddress(),
      native.readyValues(),
    );
    const data = ready.slice();
    native.clearReady();
    const valuesPerFrame = this.#valuesPerFrame;
    return { data, frames: data.length / valuesPerFrame, valuesPerFrame };
  }
}
