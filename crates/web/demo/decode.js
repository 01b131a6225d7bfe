// A file as a clip, by the browser's own decoders.

import { rateOf } from "./rates.js";

/** @import { Clip } from "./shapes.js" */

/** The rates that every browser can decode to. */
const LOWEST_RATE = 8000;
const HIGHEST_RATE = 96000;
const FALLBACK_RATE = 48000;

/**
 * @param {File} file
 * @returns {Promise<Clip>}
 */
export async function decode(file) {
  const bytes = await file.arrayBuffer();
  const ownRate = rateOf(bytes) ?? 0;
  const rate = ownRate >= LOWEST_RATE && ownRate <= HIGHEST_RATE ? ownRate : FALLBACK_RATE;
  const audio = await new OfflineAudioContext(1, 1, rate).decodeAudioData(bytes).catch(() => {
    throw new Error("this browser cannot decode it as audio; WAV, FLAC and MP3 work everywhere");
  });
  const remarks = [];
  if (rate !== ownRate) {
    remarks.push("The browser gave this file at 48 kHz, which may not be its own rate.");
  }
  if (audio.numberOfChannels > 1) {
    remarks.push(`This is the mean of its ${audio.numberOfChannels} channels.`);
  }
  const remark = remarks.join(" ");
  return { name: file.name, samples: meanOf(audio), rate, isFromMicrophone: false, remark };
}

/**
 * @param {AudioBuffer} audio
 * @returns {Float32Array<ArrayBuffer>}
 */
function meanOf(audio) {
  const mean = new Float32Array(audio.length);
  for (let channel = 0; channel < audio.numberOfChannels; channel++) {
    const samples = evenlyScaled(audio.getChannelData(channel));
    for (let n = 0; n < mean.length; n++) {
      mean[n] += samples[n] / audio.numberOfChannels;
    }
  }
  return mean;
}

/**
 * Chromium divides positive 16-bit values by 32767 and negative ones by 32768, and likewise for
 * 8 bits. That distorts quiet bands, so samples that all lie on such a grid are put back.
 *
 * @param {Float32Array} samples
 * @returns {Float32Array}
 */
function evenlyScaled(samples) {
  for (const scale of [128, 32768]) {
    const stored = (/** @type {number} */ sample) => sample * (sample > 0 ? scale - 1 : scale);
    const isWhole = (/** @type {number} */ value) =>
      Math.abs(value - Math.round(value)) <= 2 ** -22 * Math.abs(value);
    if (samples.every((sample) => isWhole(stored(sample)))) {
      return samples.map((sample) => Math.round(stored(sample)) / scale);
    }
  }
  return samples;
}
