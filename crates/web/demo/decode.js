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
    const samples = audio.getChannelData(channel);
    for (let n = 0; n < mean.length; n++) {
      mean[n] += samples[n] / audio.numberOfChannels;
    }
  }
  return mean;
}
