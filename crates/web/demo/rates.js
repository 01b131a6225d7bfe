// A file's own sample rate. Browsers resample whatever they decode, and do not tell the original.

const MP3_RATES = [44100, 48000, 32000];
/** By the two bits of the version: MPEG 2.5, none, MPEG 2, MPEG 1. */
const MP3_DIVISORS = [4, Number.NaN, 2, 1];

/**
 * @param {ArrayBuffer} file
 * @returns {number | undefined} The rate of a WAV, FLAC, Ogg or MP3 file.
 */
export function rateOf(file) {
  const bytes = new DataView(file);
  try {
    return rateAt(bytes, 0) || undefined;
  } catch (error) {
    // A header that is cut short is for the decoder to refuse.
    if (error instanceof RangeError) {
      return undefined;
    }
    throw error;
  }
}

/**
 * @param {DataView} bytes
 * @param {number} start
 * @returns {number | undefined}
 */
function rateAt(bytes, start) {
  const has = (/** @type {string} */ text, /** @type {number} */ at) =>
    [...text].every((letter, i) => bytes.getUint8(at + i) === letter.charCodeAt(0));
  if (has("ID3", start)) {
    const size = [6, 7, 8, 9].reduce((sum, at) => sum * 128 + bytes.getUint8(start + at), 0);
    return rateAt(bytes, start + 10 + size);
  }
  if (has("WAVE", start + 8)) {
    let chunk = start + 12;
    while (!has("fmt ", chunk)) {
      const size = bytes.getUint32(chunk + 4, true);
      chunk += 8 + size + (size % 2);
    }
    return bytes.getUint32(chunk + 12, true);
  }
  if (has("fLaC", start)) {
    return bytes.getUint32(start + 18) >>> 12;
  }
  if (has("OggS", start)) {
    const packet = start + 27 + bytes.getUint8(start + 26);
    if (has("OpusHead", packet)) {
      return 48000;
    }
    return has("\x01vorbis", packet) ? bytes.getUint32(packet + 12, true) : undefined;
  }
  const header = bytes.getUint32(start);
  const isMp3 = header >>> 21 === 0x7ff && ((header >>> 17) & 3) !== 0;
  return isMp3 ? MP3_RATES[(header >>> 10) & 3] / MP3_DIVISORS[(header >>> 19) & 3] : undefined;
}
