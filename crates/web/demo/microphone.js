import { joined } from "./arrays.js";

/** Records the microphone, and gives what is new whenever it is asked. */
export class Microphone {
  #context;
  #input;
  /** @type {Float32Array[]} */
  #blocks = [];
  #taken = 0;

  /**
   * @param {AudioContext} context
   * @param {MediaStream} input
   */
  constructor(context, input) {
    this.#context = context;
    this.#input = input;
    const oneChannel = /** @type {const} */ ({ channelCount: 1, channelCountMode: "explicit" });
    const capture = new AudioWorkletNode(context, "capture", oneChannel);
    capture.port.onmessage = ({ data }) => this.#blocks.push(data);
    // A node runs only if it leads to the speakers. This one gives them silence.
    context.createMediaStreamSource(input).connect(capture).connect(context.destination);
  }

  /** @returns {Promise<Microphone>} */
  static async open() {
    if (!navigator.mediaDevices) {
      throw new Error("browsers allow it only on HTTPS or localhost");
    }
    const context = new AudioContext();
    try {
      await context.audioWorklet.addModule(new URL("./capture.js", import.meta.url));
      // The browser's own processing would change the features.
      const audio = { echoCancellation: false, noiseSuppression: false, autoGainControl: false };
      return new Microphone(context, await navigator.mediaDevices.getUserMedia({ audio }));
    } catch (error) {
      context.close();
      throw error;
    }
  }

  /** @returns {number} */
  get rate() {
    return this.#context.sampleRate;
  }

  /** @returns {boolean} False once it is closed, or unplugged. */
  get isOpen() {
    return this.#input.active;
  }

  /** @returns {Float32Array<ArrayBuffer>} The samples since the last call. */
  takeNew() {
    const fresh = joined(this.#blocks.slice(this.#taken));
    this.#taken = this.#blocks.length;
    return fresh;
  }

  /**
   * @param {number} seconds
   * @returns {{ samples: Float32Array, end: number }} At least the last `seconds` of what has been
   * taken, and the time at which they end.
   */
  latest(seconds) {
    const size = this.#blocks[0]?.length ?? 1;
    const first = Math.max(0, this.#taken - Math.ceil((seconds * this.rate) / size));
    const samples = joined(this.#blocks.slice(first, this.#taken));
    return { samples, end: (this.#taken * size) / this.rate };
  }

  /** @returns {Float32Array<ArrayBuffer>} All that was recorded. */
  close() {
    for (const track of this.#input.getTracks()) {
      track.stop();
    }
    this.#context.close();
    return joined(this.#blocks);
  }
}
