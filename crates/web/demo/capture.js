// Runs on the audio thread, and hands each block of the microphone's samples to the page.

class Capture extends AudioWorkletProcessor {
  /**
   * @param {Float32Array[][]} inputs
   * @returns {boolean}
   */
  process([[samples]]) {
    if (samples) {
      this.port.postMessage(samples);
    }
    return true;
  }
}

registerProcessor("capture", Capture);
